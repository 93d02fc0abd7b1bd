/** A map that forgets the entries written longest ago once it is over its size. It iterates oldest first. */
export class RecentMap<K, V> extends Map<K, V> {
  constructor(private readonly maxSize: number) {
    super();
  }

  override set(key: K, value: V): this {
    this.delete(key);
    super.set(key, value);
    if (this.size <= this.maxSize) return this;
    // A hundredth at a time: finding a Map's oldest entry means stepping over all that were deleted before it.
    for (const oldest of this.keys()) {
      this.delete(oldest);
      if (this.size <= this.maxSize * 0.99) break;
    }
    return this;
  }
}
