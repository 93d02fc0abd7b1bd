import { driverSchema } from '../roster/driver';
import { CODE_PAGES } from '../roster/encoding';
import { type Settings, choice, folder, line, rows } from '../shared/settings';
import { text } from '../shared/texts';

export const sessionFields = {
  folder: folder('amb-timing/laps'),
  title: line(),
  roster: rows(driverSchema, text('expected.roster')),
  rosterFile: line(),
  rosterEncoding: choice('auto', CODE_PAGES),
};

export type SessionSettings = Settings<typeof sessionFields>;
