const realSetTimeout = setTimeout;

/** Gathers what arrives, and lets a test wait for it. */
export class Collector {
  items = [];
  #waiting = new Set<() => void>();

  push = (item) => {
    this.items.push(item);
    for (const check of this.#waiting) check();
  };

  /** Resolves to the first truthy result of `condition(items)`. */
  until(condition) {
    return new Promise((resolve) => {
      const check = () => {
        const result = condition(this.items);
        if (!result) return;
        this.#waiting.delete(check);
        resolve(result);
      };
      this.#waiting.add(check);
      check();
    });
  }

  count(length) {
    return this.until((items) => items.length >= length && items);
  }

  find(matches) {
    return this.until((items) => items.find(matches));
  }

  /** Removes and returns the oldest item. */
  async next() {
    return (await this.count(1)).shift();
  }
}

/** For state that announces no event, such as a file's content. */
export async function eventually(condition, timeoutMs = 15_000) {
  const deadline = AbortSignal.timeout(timeoutMs);
  // A long wait asks ever less often, so that it leaves the cores to the other tests.
  for (let pauseMs = 10; ; pauseMs = Math.min(1.2 * pauseMs, 150)) {
    const result = await condition();
    if (result) return result;
    if (deadline.aborted) throw new Error(`Never came true: ${condition}`);
    await new Promise((resolve) => realSetTimeout(resolve, pauseMs));
  }
}
