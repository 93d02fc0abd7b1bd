const TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let entry = byte << 8;
  for (let bit = 0; bit < 8; bit++) entry = entry & 0x8000 ? (entry << 1) ^ 0x1021 : entry << 1;
  return entry;
});

/** The decoders' CRC. Unlike CRC-16/CCITT, the data byte takes no part in the table look-up. */
export function crc(bytes: Uint8Array, length = bytes.length): number {
  let register = 0xffff;
  for (let i = 0; i < length; i++) {
    register = ((TABLE[register >> 8] as number) ^ (register << 8) ^ (bytes[i] as number)) & 0xffff;
  }
  return register;
}
