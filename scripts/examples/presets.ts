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
export const decoder = readFields(decoderFields, {});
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

/** A change node's rule that sets a message property from a JSONata expression. */
export const set = (property: string, expression: string): object => ({
  t: 'set',
  p: property,
  pt: 'msg',
  to: expression,
  tot: 'jsonata',
});
