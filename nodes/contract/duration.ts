/** Reads seconds from `300`, `12,5`, `5:00` or `1:00:00`. Anything else is NaN. */
export function readDuration(typed: string): number {
  // A Japanese keyboard gives digits and colons of full width.
  const plain = typed.normalize('NFKC').trim();
  if (!/^\d+(:[0-5]?\d){0,2}([.,]\d+)?$/.test(plain)) return NaN;
  return plain
    .replace(',', '.')
    .split(':')
    .reduce((seconds, part) => 60 * seconds + Number(part), 0);
}
