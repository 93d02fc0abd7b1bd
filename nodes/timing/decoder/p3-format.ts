// The constants of the P3 protocol; docs/protocol.md says how well each is established. They are const enums because
// those are compiled to literals, where an imported constant would be looked up for every byte.

export const enum Marker {
  Start = 0x8e,
  End = 0x8f,
  Escape = 0x8d,
  EscapeOffset = 0x20,
}

/** Offsets in an unescaped frame. */
export const enum At {
  Length = 2,
  Crc = 4,
  Type = 8,
  Fields = 10,
}

export const enum RecordType {
  Passing = 0x01,
  Status = 0x02,
  Version = 0x03,
  Resend = 0x04,

  Time = 0x24,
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

export const enum AnswerTag {
  Clock = 0x01,
  Model = 0x02,
  Firmware = 0x03,
}

export const enum AnyTag {
  DecoderId = 0x81,
}
