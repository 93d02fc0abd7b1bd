/** How many of the sorted values are below the limit. */
export function countBelow(values: readonly number[], limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((values[middle] as number) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The middle value, or the lower of the two in the middle. Things go wrong by being late, so the lower is the safer. */
export function lowerMedian(values: readonly number[]): number | undefined {
  return Float64Array.from(values).sort()[(values.length - 1) >> 1];
}

/** How far a value is from the nearest of the sorted ones. */
export function distanceTo(values: readonly number[], value: number): number {
  const index = countBelow(values, value);
  return Math.min((values[index] ?? Infinity) - value, value - (values[index - 1] ?? -Infinity));
}
