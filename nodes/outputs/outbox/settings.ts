import { decimal, flag, folder } from '../../base/settings';

export const outboxFields = {
  folder: folder('amb-timing/outbox'),
  timeout: decimal(20, 1, 600),
  // A node saved without this sends the bare key that its server knows. The dialog switches it on in new nodes.
  quoteKey: flag(false),
};
