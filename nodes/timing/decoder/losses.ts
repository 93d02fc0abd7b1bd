import * as v from 'valibot';
import { count } from '../../base/messages';
import { type Problem, asProblem } from '../../base/texts';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import type { LostPassings } from '../../track/health';
import { sizeOf } from './resend/range';
import type { Loss } from './sequencer';

/** Beyond this, the two oldest are taken together, so that the count stays right. */
const MAX_LOSSES = 20;

const lossSchema = v.object({
  firstNumber: count,
  count,
  fromMs: v.number(),
  untilMs: v.number(),
  session: v.optional(v.string()),
});
const savedSchema = v.object({ losses: v.array(lossSchema) });
type Saved = v.InferOutput<typeof savedSchema>;

/** Keeps the passings that were given up, so that they are still shown after a restart. */
export class Losses {
  private losses: Saved['losses'] = [];
  private readonly file: SnapshotFile<Saved>;

  constructor(writer: JournalWriter, path: string, warn: (problem: Problem) => void) {
    this.file = new SnapshotFile(writer, path, 'lost-passings', savedSchema);
    try {
      this.losses = this.file.read(warn)?.losses ?? [];
    } catch (error) {
      warn(asProblem(error));
    }
  }

  get all(): readonly LostPassings[] {
    return this.losses;
  }

  /** `session` is the file of the running session. */
  add(loss: Loss, session: string | undefined): void {
    const { from: firstNumber, fromMs, untilMs } = loss;
    const added = { firstNumber, count: sizeOf(loss), fromMs, untilMs, session };
    // A restart replays the last passings, and so meets the same gap again.
    const isKnown = this.losses.some(
      (other) => other.firstNumber === firstNumber && other.count === added.count && other.session === session,
    );
    if (isKnown) return;
    this.losses.push(added);
    if (this.losses.length > MAX_LOSSES) this.makeRoom();
    this.file.saveIfPossible({ losses: this.losses });
  }

  private makeRoom(): void {
    const oldest = this.losses.shift();
    const [second] = this.losses;
    if (!oldest || !second || oldest.session !== second.session) return;
    second.count += oldest.count;
    second.fromMs = oldest.fromMs;
  }
}
