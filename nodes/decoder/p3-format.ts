/** The constants of the P3 protocol. docs/protocol.md says how well each is established. */
export const START = 0x8e;
export const END = 0x8f;
export const ESCAPE = 0x8d;
export const ESCAPE_OFFSET = 0x20;

export const LENGTH_AT = 2;
export const CRC_AT = 4;
export const TYPE_AT = 8;
export const FIELDS_AT = 10;

export const enum RecordType {
  Passing = 0x01,
  Status = 0x02,
  Resend = 0x04,
}

export const enum PassingTag {
  Number = 0x01,
  Transponder = 0x03,
  DecoderTime = 0x04,
  Strength = 0x05,
  Hits = 0x06,
  Flags = 0x08,
  Code = 0x0a,
  UtcTime = 0x10,
  Voltage = 0x30,
  Temperature = 0x31,
}

export const enum StatusTag {
  Noise = 0x01,
  Gps = 0x06,
  Temperature = 0x07,
  Satellites = 0x0a,
  Supply = 0x0c,
}

export const enum ResendTag {
  From = 0x01,
  Until = 0x02,
}

export const enum AnyTag {
  DecoderId = 0x81,
}
