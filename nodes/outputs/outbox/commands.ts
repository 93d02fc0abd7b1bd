import { readText } from '../../base/names';
import { text } from '../../base/texts';
import type { CommandHandlers } from '../../track/commands/handlers';
import type { Outbox } from './outbox';

export function outboxCommands(outbox: Outbox): CommandHandlers {
  return {
    testupload: async () => ({ reply: text('upload.status', { status: await outbox.test() }) }),
    retryuploads: async () => ({
      reply: text('did.retryUploads', { count: await outbox.retry() }),
      changed: ['uploads'],
    }),
    forget: async ({ name }) => {
      await outbox.forget(readText(name));
      return {};
    },
  };
}
