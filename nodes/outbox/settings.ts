import { folder } from '../shared/settings';

export const outboxFields = { folder: folder('amb-timing/outbox') };
