import { readText } from '../../base/names';
import { text } from '../../base/texts';
import type { CommandHandlers } from '../../track/commands/handlers';
import { DRIVER_NAMES } from '../../track/name-keepers';
import type { Slots } from '../../track/slots';
import type { Outbox } from './outbox';

export function outboxCommands(outbox: Outbox, slots: Slots): CommandHandlers {
  return {
    testupload: async () => ({ reply: text('upload.status', { status: await outbox.test() }) }),
    retryuploads: async () => ({
      reply: text('did.retryUploads', { count: await outbox.retry() }),
      changed: ['uploads'],
    }),
    forget: async ({ name }) => {
      // On a track, amb-session gives the outbox all of the driver's spellings. Without one, there is only the typed name.
      if (!slots.get(DRIVER_NAMES))
        await outbox.forget({ words: [readText(name)], driverIds: [], misnamedLapIds: new Set() });
      return {};
    },
  };
}
