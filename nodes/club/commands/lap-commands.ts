import { formatSeconds } from '../../base/seconds';
import { SerialQueue } from '../../base/serial-queue';
import { type Text, driverText, text } from '../../base/texts';
import type { WhichLaps } from '../../contract/commands';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { Club } from '../club';
import { type FoundLaps, type Mark, findLaps, markLaps } from '../sessions/marking';

function stateAfter({ field, value }: Mark): Text {
  if (field === 'struck') return text(value ? 'lap.struck' : 'lap.unstruck');
  return text(value ? 'lap.confirmed' : 'lap.unconfirmed');
}

async function describe(club: Club, { session, laps }: FoundLaps, mark: Mark): Promise<Text> {
  const drivers = (await club.driversOf(session)).toSorted((a, b) => a.from - b.from);
  const { transponder = '', lapNumber = 0 } = laps.at(-1)?.lap ?? {};
  const who = drivers.findLast((each) => each.who.transponder === transponder && each.from <= lapNumber)?.who;
  const name = who ? driverText(who) : transponder;
  const state = stateAfter(mark);
  const [first, second] = laps;
  if (!first || second) return text('did.markLaps', { count: laps.length, name, state });
  return text('did.markLap', { number: first.lap.lapNumber, name, time: formatSeconds(first.lap.lapTimeMs), state });
}

/** The commands that strike laps out, confirm them, and take either back. */
export function lapCommands(club: Club): CommandHandlers {
  const { sessions } = club.store;
  // Two marshals may mark the same lap at once, and the second must find that it is marked already.
  const turns = new SerialQueue();

  const markEverywhere = async (found: FoundLaps, mark: Mark, named = found): Promise<void> => {
    await club.feed.watch(found.session);
    await markLaps(sessions, found, mark);
    // A race may have missed the mark of a lap that had it already, if the power went just then.
    const timesUs = named.laps.flatMap(({ lap }) => lap.decoderTimeUs ?? []);
    await Promise.all([club.saved(), club.racing?.lapsJudged(found.session.file, timesUs)]);
  };

  const markNamedLaps = async (which: WhichLaps, mark: Mark): Promise<Outcome> => {
    const found = await findLaps(sessions, which, mark);
    const differing = { ...found, laps: found.laps.filter((entry) => entry[mark.field] !== mark.value) };
    await markEverywhere(differing, mark, found);

    const undo = async (): Promise<Text> => {
      const opposite = { ...mark, value: !mark.value };
      await turns.run(() => markEverywhere(differing, opposite));
      return describe(club, differing, opposite);
    };
    const changed = differing.laps.map(({ lap }) => `${mark.field} ${lap.id}`);
    return { reply: await describe(club, found, mark), changed, undo };
  };
  const handler = (field: Mark['field'], value: boolean) => (which: WhichLaps) =>
    turns.run(() => markNamedLaps(which, { field, value }));

  return {
    strike: handler('struck', true),
    unstrike: handler('struck', false),
    confirm: handler('confirmed', true),
    unconfirm: handler('confirmed', false),
  };
}
