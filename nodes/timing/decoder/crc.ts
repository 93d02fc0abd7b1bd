const TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let entry = byte << 8;
  for (let bit = 0; bit < 8; bit++) entry = entry & 0x8000 ? (entry << 1) ^ 0x1021 : entry << 1;
  return entry;
});

export const CRC_START = 0xffff;

/** One byte of the decoders' CRC. Unlike in CRC-16/CCITT, the data byte takes no part in the table look-up. */
export function crcStep(register: number, byte: number): number {
  return ((TABLE[register >> 8] as number) ^ (register << 8) ^ byte) & 0xffff;
}

export function crc(bytes: Uint8Array): number {
  return bytes.reduce(crcStep, CRC_START);
}
