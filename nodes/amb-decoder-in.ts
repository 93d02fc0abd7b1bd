import type { NodeAPI } from 'node-red';
import { testConnection } from './decoder/connection-test';
import { Decoder, type DecoderListener } from './decoder/decoder';
import { formatAddress } from './decoder/link';
import { readDecoderSettings } from './decoder/settings';
import { StoredFiles } from './disk/stored-files';
import { register, userPath } from './red/adapter';
import { addTestRoute } from './red/dialog-route';
import { Problem, text } from './shared/texts';

const [PASSINGS, STATE, REPLIES, RAW] = [0, 1, 2, 3];

export = (RED: NodeAPI): void => {
  register(RED, 'amb-decoder-in', (adapter, config) => {
    const settings = readDecoderSettings(config);
    const address = settings.source === 'tcp' ? formatAddress(settings) : 'input';
    let { verbose } = settings;
    const sendState = (topic: string, payload: object): void => {
      const msg = { topic, payload, counters: decoder.counters };
      adapter.report(msg);
      adapter.send(STATE, msg);
    };

    adapter.status('yellow', text(settings.source === 'tcp' ? 'decoder.connecting' : 'decoder.waiting', { address }));
    const listener: DecoderListener = {
      passing: (payload, trail) => adapter.send(PASSINGS, { topic: 'passing', payload, _amb: { ...trail, verbose } }),
      status: (status) => {
        sendState('status', status);
        adapter.progress(text('decoder.heard', { noise: status.noise ?? '–', ...decoder.counters }));
      },
      connected: (afterOutage) => {
        if (afterOutage) adapter.log('log', text('decoder.back', { address }));
        adapter.status('green', text('decoder.connected'));
        sendState('connection', { connected: true, address, cause: null });
      },
      disconnected: (cause, isNewOutage) => {
        adapter.status('red', cause);
        if (!isNewOutage) return;
        adapter.log('warn', cause);
        sendState('connection', { connected: false, address, cause: adapter.translate(cause) });
      },
      record: (record) => {
        if (verbose) adapter.node.log(JSON.stringify(record));
      },
      bytes: (payload) => {
        if (settings.rawOutput) adapter.send(RAW, { topic: 'raw', payload });
      },
      warn: (problem) => adapter.log('warn', problem),
    };
    const checkpointPath = userPath(RED, 'amb-timing', `decoder-${encodeURIComponent(adapter.node.id)}.jsonl`);
    const make = (): Decoder => new Decoder(settings, listener, checkpointPath);
    const decoder: Decoder = adapter.inherit({ key: checkpointPath, kind: Decoder, make });
    decoder.attach(settings, listener);
    adapter.offer(new StoredFiles(checkpointPath, ''));

    adapter.onCommand(REPLIES, {
      ambip: () => address,
      verbose: () => {
        verbose = !verbose;
        return `verbose ${verbose ? 'on' : 'off'}`;
      },
    });
    adapter.onInput(({ payload }) => {
      if (settings.source !== 'input') throw new Problem('decoder.notReadingInput');
      if (typeof payload !== 'string' && !Buffer.isBuffer(payload)) throw new Problem('decoder.notBytes');
      decoder.push(typeof payload === 'string' ? Buffer.from(payload, 'latin1') : payload);
    });
  });
  addTestRoute(RED, 'amb-decoder-in', (values) => testConnection(readDecoderSettings({ ...values, source: 'tcp' })));
};
