/** A later release may add fields to an answer, so only the fields that the released one had are compared. */
export function releasedPart(actual, released) {
  if (typeof actual !== 'object' || actual === null || typeof released !== 'object' || released === null) return actual;
  if (Array.isArray(actual)) return actual.map((item, index) => releasedPart(item, released[index]));
  return Object.fromEntries(Object.keys(released).map((key) => [key, releasedPart(actual[key], released[key])]));
}
