import type { NodeAPI } from 'node-red';
import { extended } from './base/extended';
import { Problem, asStatus, text } from './base/texts';
import { type Adapter, register, userPath } from './runtime/adapter';
import { addDecoderRoutes } from './runtime/decoder-routes';
import { StoredFiles } from './storage/stored-files';
import { Decoder, type DecoderListener } from './timing/decoder/decoder';
import { formatAddress } from './timing/decoder/link';
import { readDecoderSettings } from './timing/decoder/settings';

const PASSINGS = 0;
const STATE = 1;
const REPLIES = 2;
const RAW = 3;

const decoders = new Map<string, Decoder>();

function start(adapter: Adapter, config: object): void {
  const { RED, node, track } = adapter;
  const settings = readDecoderSettings(config);
  const set = adapter.recall(settings);
  const sendState = (topic: string, payload: object): void => {
    const { counters, trouble } = decoder;
    const msg = { topic, payload, counters, trouble: trouble && adapter.translate(asStatus(trouble)) };
    adapter.report(msg);
    adapter.send(STATE, msg);
  };
  let shown: Problem | null = null;
  /** A cause that is more than a broken link goes to the log once, and onto the page. */
  const showCause = (cause: Problem | null, isNewOutage = false): void => {
    const isTelling = cause !== null && !cause.key.startsWith('link.');
    if (cause && (isNewOutage || (isTelling && cause.key !== shown?.key))) adapter.log('warn', cause);
    if (cause) adapter.status('red', cause);
    if (track) track.neighbours.decoderCause = isTelling ? cause : null;
    shown = cause;
  };

  const address = formatAddress(settings);
  adapter.status('yellow', text(settings.source === 'tcp' ? 'decoder.connecting' : 'decoder.waiting', { address }));
  const listener: DecoderListener = {
    passing: (payload, trail) =>
      adapter.send(PASSINGS, { topic: 'passing', payload, _amb: extended(trail, { verbose: settings.verbose }) }),
    status: (status) => {
      sendState('status', status);
      if (!decoder.trouble)
        adapter.progress(text('decoder.heard', { noise: status.noise ?? '–', ...decoder.counters }));
    },
    connected: (afterOutage) => {
      if (afterOutage) adapter.log('log', text('decoder.back', { address: decoder.address }));
      adapter.status('green', text('decoder.connected'));
      showCause(decoder.trouble);
      sendState('connection', { connected: true, address: decoder.address, cause: null });
    },
    disconnected: (cause, isNewOutage) => {
      showCause(cause, isNewOutage);
      if (isNewOutage)
        sendState('connection', { connected: false, address: decoder.address, cause: adapter.translate(cause) });
    },
    troubled: (trouble) => {
      if (!trouble) adapter.status('green', text('decoder.connected'));
      showCause(trouble);
    },
    record: (record) => {
      if (settings.verbose) node.log(JSON.stringify(record));
    },
    bytes: (payload) => {
      if (settings.rawOutput) adapter.send(RAW, { topic: 'raw', payload });
    },
    warn: (problem) => adapter.log('warn', problem),
  };
  const checkpointPath = userPath(RED, 'amb-timing', `decoder-${encodeURIComponent(node.id)}.jsonl`);
  const make = (): Decoder => new Decoder(settings, listener, checkpointPath);
  const decoder: Decoder = adapter.inherit({ key: checkpointPath, kind: Decoder, make });
  showCause(decoder.trouble);
  decoder.attach(settings, listener);
  decoders.set(node.id, decoder);
  adapter.onClose(() => void decoders.delete(node.id));
  adapter.offer(new StoredFiles(checkpointPath, ''));

  adapter.onCommand(REPLIES, {
    ambip: () => decoder.address,
    verbose: async () => {
      const verbose = !settings.verbose;
      await set('verbose', verbose);
      return `verbose ${verbose ? 'on' : 'off'}`;
    },
  });
  adapter.onInput(({ payload }) => {
    if (settings.source !== 'input') throw new Problem('decoder.notReadingInput');
    if (typeof payload !== 'string' && !Buffer.isBuffer(payload)) throw new Problem('decoder.notBytes');
    decoder.push(typeof payload === 'string' ? Buffer.from(payload, 'latin1') : payload);
  });
}

export = (RED: NodeAPI): void => {
  register(RED, 'amb-decoder-in', start);
  addDecoderRoutes(RED, decoders);
};
