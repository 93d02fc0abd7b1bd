/** A binary heap with its smallest number on top. */
class Heap {
  readonly items: number[] = [];

  push(value: number): void {
    const { items } = this;
    let at = items.length;
    for (let parent = (at - 1) >> 1; at > 0 && (items[parent] as number) > value; parent = (at - 1) >> 1) {
      items[at] = items[parent] as number;
      at = parent;
    }
    items[at] = value;
  }

  /** Adds a number, and takes out the smallest. */
  exchange(value: number): number {
    const { items } = this;
    const [top] = items;
    if (top === undefined || value <= top) return value;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if ((items[child + 1] ?? Infinity) < (items[child] as number)) child++;
      if ((items[child] as number) >= value) break;
      items[at] = items[child] as number;
      at = child;
    }
    items[at] = value;
    return top;
  }
}

/** The median of a growing series of whole numbers, without sorting it again for each. */
export class RunningMedian {
  /** The smaller half, as bitwise complements so that its largest is on top. It takes the odd one. */
  private readonly lower = new Heap();
  private readonly upper = new Heap();

  add(value: number): void {
    if (this.lower.items.length === this.upper.items.length) this.lower.push(~this.upper.exchange(value));
    else this.upper.push(~this.lower.exchange(~value));
  }

  *values(): Generator<number> {
    for (const complement of this.lower.items) yield ~complement;
    yield* this.upper.items;
  }

  get value(): number {
    const below = ~(this.lower.items[0] ?? 0);
    return this.lower.items.length > this.upper.items.length ? below : (below + (this.upper.items[0] ?? 0)) / 2;
  }
}
