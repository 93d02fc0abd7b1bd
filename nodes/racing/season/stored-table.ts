import * as v from 'valibot';
import { whoOf } from '../../club/standings/lap';
import type { SeasonClass, SeasonReport, SeasonStanding } from '../../contract/season';
import type { Names } from '../names';

type Frame = Pick<SeasonReport, 'name' | 'plan' | 'rounds'>;
type StoredRow = SeasonStanding & { person: string; transponder: string; driverId?: string };

const frameForm = v.object({ name: v.string(), plan: v.object({}), rounds: v.array(v.object({})) });
const rowForm = v.object({ person: v.string(), transponder: v.string(), rounds: v.array(v.object({})) });

/** An ended season's table, with no driver's name in it. It stands for as long as its `basis` stays the same. */
export const storedTableSchema = v.object({
  basis: v.string(),
  frame: v.custom<Frame>((frame) => v.is(frameForm, frame)),
  classes: v.array(v.object({ class: v.string(), rows: v.array(v.custom<StoredRow>((row) => v.is(rowForm, row))) })),
});
export type StoredTable = v.InferOutput<typeof storedTableSchema>;

/** The stored classes with today's names, for a season whose results can no longer all be read. */
export function namedClasses({ classes }: StoredTable, names: Names): SeasonClass[] {
  return classes.map((own) => {
    const className = names.className(own.class);
    const table = own.rows.map(({ transponder, driverId, place, points, wins, rounds, tie }) => {
      const who = whoOf(names.identify({ transponder, driverId, anonymous: true }));
      return { ...who, class: className || null, place, points, wins, rounds, tie };
    });
    return { class: className, table };
  });
}
