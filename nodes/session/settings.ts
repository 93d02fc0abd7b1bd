import { collectDrivers, driverSchema } from '../roster/driver';
import { CODE_PAGES } from '../roster/encoding';
import { type Settings, choice, folder, line, rows } from '../shared/settings';
import { Problem, asProblem, text } from '../shared/texts';

export const sessionFields = {
  folder: folder('amb-timing/laps'),
  title: line(),
  roster: rows(driverSchema, text('expected.roster')),
  rosterFile: line(),
  rosterEncoding: choice('auto', CODE_PAGES),
};

export type SessionSettings = Settings<typeof sessionFields>;

/** Apart from the other settings, because a typing error in a name must not stop the timing. */
export function dialogDrivers({ roster }: SessionSettings): SessionSettings['roster'] {
  try {
    return collectDrivers(roster.map((driver, index) => [index + 1, driver]));
  } catch (error) {
    throw new Problem('roster.brokenList', { cause: asProblem(error) });
  }
}
