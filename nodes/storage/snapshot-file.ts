import * as v from 'valibot';
import type { Problem } from '../base/texts';
import { type Journal, headerLine, sizeOf } from './journal';
import type { JournalWriter } from './writer';

/** A file that holds one state. Each new state is added as a line, and the last intact line counts. */
export class SnapshotFile<State extends object> {
  readonly journal: Journal;

  constructor(
    private readonly writer: JournalWriter,
    path: string,
    kind: string,
    private readonly schema: v.GenericSchema<unknown, State>,
  ) {
    this.journal = { path, header: { kind } };
  }

  get exists(): boolean {
    return sizeOf(this.journal.path) > 0;
  }

  /** Throws if the file cannot be read, or is of a newer format. */
  read(onDamage?: (report: Problem) => void): State | undefined {
    let last: State | undefined;
    let isLatestIntact = true;
    const onDamagedLine = (): void => {
      isLatestIntact = false;
    };
    for (const state of this.writer.records(this.journal, this.schema, { onDamage, onDamagedLine })) {
      last = state;
      isLatestIntact = true;
    }
    this.writer.damage.settle(this.journal, isLatestIntact);
    return last;
  }

  /** Throws if the writer cannot take it. */
  save(state: State): void {
    this.writer.supersede(this.journal, state);
  }

  /** Saves a state that the timer can do without, unless the writer is closed or far behind. */
  saveIfPossible(state: State): void {
    if (this.writer.hasRoom) this.save(state);
  }

  /** Saves a state, and leaves nothing of the earlier ones in the file. Resolves when that is on disk. */
  replace(state: State): Promise<void> {
    const lines = [headerLine(this.journal), JSON.stringify(state)];
    return this.writer.rewrite(this.journal, () => lines);
  }

  remove(): void {
    this.writer.remove(this.journal);
  }
}
