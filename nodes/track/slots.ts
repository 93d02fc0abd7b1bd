/** A place on a track that one kind of node fills. `Part` is what the other nodes may ask of that node. */
export class Slot<Part> {
  /** Only the compiler uses this field, to tell the slots' types apart. */
  declare readonly part: Part;
}

/** Holds what the running nodes offer each other. A deploy may replace any of them, so ask again each time. */
export class Slots {
  private readonly parts = new Map<Slot<unknown>, unknown[]>();

  /** Returns a function that takes the part out again. */
  fill<Part>(slot: Slot<Part>, part: Part): () => void {
    this.parts.set(slot, [...this.all(slot), part]);
    return () => {
      const others = this.all(slot).filter((other) => other !== part);
      this.parts.set(slot, others);
    };
  }

  /** If several nodes fill the slot, the one that started first answers. */
  get<Part>(slot: Slot<Part>): Part | undefined {
    return this.all(slot)[0];
  }

  all<Part>(slot: Slot<Part>): readonly Part[] {
    return (this.parts.get(slot) ?? []) as Part[];
  }
}
