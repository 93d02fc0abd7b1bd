import { readFields } from '../../nodes/base/settings';
import { sessionFields } from '../../nodes/club/settings';
import { outboxFields } from '../../nodes/outputs/outbox/settings';
import { rmonitorFields } from '../../nodes/outputs/rmonitor/settings';
import { talkFields } from '../../nodes/outputs/talk/settings';
import { raceFields } from '../../nodes/racing/race/settings';
import { decoderFields } from '../../nodes/timing/decoder/settings';
import { pairFields } from '../../nodes/timing/laps/settings';
import { serverFields } from '../../nodes/track/tcp/settings';

/** Each node's properties as a new one has them. */
export const decoder = readFields(decoderFields, { source: 'simulator' });
export const pair = { ...readFields(pairFields, {}), ignore: pairFields.ignore.fallback.join(', ') };
export const session = readFields(sessionFields, {});
export const outbox = readFields(outboxFields, { quoteKey: true });
export const catching = (id: string): Record<string, unknown> => ({
  name: 'upload errors',
  scope: [id],
  uncaught: false,
});
export const talk = { ...readFields(talkFields, {}), transponders: '', classes: '' };
export const race = { ...readFields(raceFields, {}), minLapTime: '' };
export const rmonitor = { ...readFields(rmonitorFields, {}), port: '' };
export const server = readFields(serverFields, {});
export const upload = {
  method: 'POST',
  ret: 'txt',
  paytoqs: 'ignore',
  url: '',
  tls: '',
  persist: false,
  proxy: '',
  insecureHTTPParser: false,
  authType: '',
  senderr: false,
  headers: [],
};

/** A switch node with an output for each JSONata expression. */
export const testing = (expressions: string[]): object => ({
  property: 'topic',
  propertyType: 'msg',
  rules: expressions.map((v) => ({ t: 'jsonata_exp', v, vt: 'jsonata' })),
  checkall: 'true',
  repair: false,
  outputs: expressions.length,
});

/** A trigger node that sends one value, and some seconds later another. Each is given with its type. */
export const trigger = (seconds: number, [op1, op1type]: string[], [op2, op2type]: string[]): object => ({
  ...{ op1, op2, op1type, op2type, duration: String(seconds), units: 's' },
  ...{ extend: false, overrideDelay: false, reset: '', bytopic: 'all', topic: 'topic', outputs: 1 },
});

/** A change node's rule that sets a message property from a JSONata expression. */
export const set = (property: string, expression: string): object => ({
  t: 'set',
  p: property,
  pt: 'msg',
  to: expression,
  tot: 'jsonata',
});
