/** The text protocols number their lines, which tells whether an outage or damage has cost one. */
export class LineSequence {
  private last: number | null = null;
  private isInDoubt = false;

  /** Call this when the link breaks, or a line is damaged. */
  doubt(): void {
    this.isInDoubt = true;
  }

  /** Whether a line may have been lost before this one. */
  follow(sequence: number | null): boolean {
    const { last, isInDoubt } = this;
    this.last = sequence;
    this.isInDoubt = false;
    // Not every device numbers its lines.
    if (sequence === null || last === null || sequence === last) return isInDoubt;
    if (sequence > 1 || sequence > last) return sequence !== last + 1;
    // Where it wraps is not known, but a counter's range is a power of two or of ten.
    const hasWrapped =
      sequence === 0 && [Math.log2, Math.log10].some((log) => last > 100 && Number.isInteger(log(last + 1)));
    return isInDoubt && !hasWrapped;
  }
}
