import type { NodeAPI } from 'node-red';
import { checkPayload } from './base/messages';
import { readFields } from './base/settings';
import { asStatus, text } from './base/texts';
import { Throttle } from './base/throttle';
import { type Answer, readAnswer } from './outputs/outbox/answer';
import { outboxCommands } from './outputs/outbox/commands';
import { Outbox, type OutboxListener } from './outputs/outbox/outbox';
import { type Upload, uploadSchema } from './outputs/outbox/queue';
import { outboxFields } from './outputs/outbox/settings';
import { type Adapter, userPath } from './runtime/adapter';
import type { Message } from './runtime/message';
import { register } from './runtime/register';
import { UPLOAD_HEALTH } from './track/health';
import { DRIVER_NAMES, NAME_KEEPERS } from './track/name-keepers';
import { isSimulated } from './track/simulation';
import type { Slots } from './track/slots';
import { STORED_FILES } from './track/stored-files';

const REQUESTS = 0;
const STATE = 1;
const REPLIES = 2;
const NO_URL = 'httpin.errors.no-url';
const STATE_INTERVAL_MS = 500;

/** Reads a message from the http request node's output, or from a Catch node on it. */
function answerIn(RED: NodeAPI, msg: Message): Answer {
  const error = msg.error as { message?: unknown; code?: unknown } | undefined;
  const hasNoUrl = [NO_URL, RED._(`node-red:${NO_URL}`)].includes(String(error?.message));
  return hasNoUrl ? { kind: 'no-url' } : readAnswer(error ? error.code : msg.statusCode, msg.headers);
}

/** The http request node shows "requesting" before it finds that it has no URL, and would leave that standing. */
function clearRequesting(RED: NodeAPI, msg: Message): void {
  const { source } = msg.error as { source?: { id?: unknown } };
  RED.nodes.getNode(String(source?.id))?.status({});
}

function showState(adapter: Adapter, outbox: Outbox): void {
  const { backlog, refused, enabled, cause: problem } = outbox.health;
  const counts = text(refused > 0 ? 'outbox.backlogAndRefused' : 'outbox.backlog', { backlog, refused });
  if (problem) {
    adapter.fail(
      text('outbox.failing', { cause: problem }),
      text('outbox.stuck', { counts, cause: asStatus(problem) }),
    );
  } else if (enabled) {
    adapter.recover(text('outbox.back'));
    adapter.status(refused > 0 ? 'yellow' : 'green', counts);
  } else adapter.status('grey', text('outbox.off', { counts }));
  const cause = problem && adapter.translate(asStatus(problem));
  adapter.send(STATE, { topic: 'outbox', payload: { backlog, refused, enabled, cause }, _ambSender: adapter.node.id });
  adapter.changed();
}

/** The IETF draft for Idempotency-Key wants a structured-field string. */
const quoted = (id: string): string => `"${id.replace(/["\\]/g, '\\$&')}"`;

/** A lap may have waited while its driver was renamed or forgotten. */
function withPresentName(lap: Upload, slots: Slots): Upload {
  if (typeof lap.driverId !== 'string' || !('driver' in lap)) return lap;
  const driver = slots.get(DRIVER_NAMES)?.(lap.driverId);
  if (driver === undefined) return lap;
  return { ...lap, driver, driverId: driver === null ? null : lap.driverId };
}

function start(adapter: Adapter, config: object): void {
  const { RED } = adapter;
  const settings = readFields(outboxFields, config);
  const folder = userPath(RED, settings.folder);
  const state = new Throttle(STATE_INTERVAL_MS, () => showState(adapter, outbox));
  const listener: OutboxListener = {
    request: ({ attempt, lap, timeoutMs }) =>
      adapter.send(REQUESTS, {
        topic: 'upload',
        payload: withPresentName(lap, adapter.slots),
        headers: { 'Content-Type': 'application/json', 'Idempotency-Key': settings.quoteKey ? quoted(lap.id) : lap.id },
        // A redirect to a login page would end in a 200.
        followRedirects: false,
        requestTimeout: timeoutMs,
        uploadAttempt: attempt,
      }),
    changed: () => state.request(),
    warn: (problem) => adapter.log('warn', problem),
  };
  const outbox: Outbox = adapter.inherit({ key: folder, kind: Outbox, make: () => new Outbox(folder, listener) });
  outbox.attach(settings.timeout * 1000, listener);
  adapter.fill(NAME_KEEPERS, (traces) => outbox.forget(traces));
  adapter.fill(UPLOAD_HEALTH, () => outbox.health);
  adapter.fill(STORED_FILES, { path: folder, usualPath: outboxFields.folder.fallback, writer: outbox.writer });
  state.request();

  adapter.onCommand(REPLIES, outboxCommands(outbox, adapter.slots));
  const gotLap = adapter.expect('laps');
  adapter.onInput((msg) => {
    if (typeof msg.uploadAttempt === 'string') {
      const answer = answerIn(RED, msg);
      if (answer.kind === 'no-url') clearRequesting(RED, msg);
      return outbox.requests.answer(msg.uploadAttempt, answer);
    }
    const lap = checkPayload(uploadSchema, msg.payload, 'lap');
    if (msg.topic === 'stored') return outbox.acknowledge(lap.id);
    gotLap();
    if (!isSimulated(lap)) return outbox.add(lap, msg._amb?.hold?.() ?? (() => undefined));
    if (!outbox.health.cause) adapter.progress(text('outbox.simulated'), 'blue');
  });
  adapter.onClose(() => state.close());
}

export = (RED: NodeAPI): void => register(RED, 'amb-outbox', start, { keepsLaps: true });
