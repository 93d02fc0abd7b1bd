/** Works something out once for each object, and again only when its `state` is another. */
export function remembered<Key extends object, Value>(): (key: Key, state: string, workOut: () => Value) => Value {
  const known = new WeakMap<Key, { state: string; value: Value }>();
  return (key, state, workOut) => {
    const earlier = known.get(key);
    if (earlier?.state === state) return earlier.value;
    const value = workOut();
    known.set(key, { state, value });
    return value;
  };
}
