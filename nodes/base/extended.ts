/**
 * `{ ...base, ...more }`, for what is made with every lap. Node.js 20 gives each object that starts as a spread and then
 * gains a field a shape of its own, which slows all the code that reads it.
 */
export function extended<A extends object, B extends object>(base: A | undefined, more: B): A & B {
  return Object.assign({}, base, more);
}
