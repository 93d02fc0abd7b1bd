import { type Settings, choice, folder, line, rows } from '../base/settings';
import { text } from '../base/texts';
import { CODE_PAGES } from './drivers/lists/encoding';
import { listRowSchema } from './drivers/lists/list-row';

export const sessionFields = {
  folder: folder('amb-timing/laps'),
  title: line(),
  roster: rows(listRowSchema, text('expected.roster')),
  rosterFile: line(),
  rosterEncoding: choice('auto', CODE_PAGES),
};

export type SessionSettings = Settings<typeof sessionFields>;
