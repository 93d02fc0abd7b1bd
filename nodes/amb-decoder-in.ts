import type { NodeAPI } from 'node-red';
import { extended } from './base/extended';
import type { Slip } from './base/slip';
import { asStatus, Problem, text, verbatim } from './base/texts';
import { type Adapter, userPath } from './runtime/adapter';
import { addDecoderRoutes } from './runtime/decoder-routes';
import { addInForceRoutes } from './runtime/dialog-route';
import { register } from './runtime/register';
import { Decoder, type DecoderListener, isTelling } from './timing/decoder/decoder';
import { formatAddress } from './timing/decoder/link';
import { type DecoderSettings, readDecoderSettings } from './timing/decoder/settings';
import { SIMULATED_HOURS, SimulatedCars, type SimulatorListener } from './timing/decoder/simulated-cars';
import { LOOP } from './timing/laps/loop';
import { pairFields } from './timing/laps/settings';
import { DECODER_HEALTH } from './track/health';
import { START_LINE } from './track/simulation';
import { STORED_FILES } from './track/stored-files';
import { IS_RACE_ON, RUNNING_SESSION } from './track/track';

const PASSINGS = 0;
const STATE = 1;
const REPLIES = 2;
const RAW = 3;

type Source = Pick<Decoder, 'address'> & Partial<Pick<Decoder, 'push'>>;

const decoders = new Map<string, Decoder>();

function sendPassing(adapter: Adapter, { verbose }: DecoderSettings, payload: object, slip: Slip): void {
  adapter.timed();
  adapter.send(PASSINGS, { topic: 'passing', payload, _amb: extended(slip, { verbose, source: adapter.node.id }) });
}

function simulate(adapter: Adapter, settings: DecoderSettings): Source {
  const { slots } = adapter;
  const show = (): void => adapter.progress(text('decoder.simulated', cars.counters), 'blue');
  const listener: SimulatorListener = {
    passing: (payload, slip) => {
      sendPassing(adapter, settings, payload, slip);
      show();
    },
    status: (payload) => {
      adapter.send(STATE, { topic: 'status', payload, counters: { ...cars.counters }, trouble: null });
      adapter.changed();
    },
    stopped: () => adapter.status('grey', text('decoder.simulationOver', { hours: SIMULATED_HOURS })),
    shortestLapSeconds: () => slots.get(LOOP)?.bounds.shortest ?? pairFields.minLapTime.fallback,
    startLine: () => slots.get(START_LINE)?.(),
  };
  const make = (): SimulatedCars => new SimulatedCars(listener);
  const cars = adapter.inherit({ key: `simulator ${adapter.node.id}`, kind: SimulatedCars, make });
  cars.attach(listener);
  show();
  adapter.fill(DECODER_HEALTH, () => cars.health);
  return { address: 'simulator' };
}

function connect(adapter: Adapter, settings: DecoderSettings): Source {
  const { RED, node } = adapter;
  const sendState = (topic: string, payload: object): void => {
    const { counters, trouble } = decoder;
    adapter.send(STATE, { topic, payload, counters, trouble: trouble && adapter.translate(asStatus(trouble)) });
    adapter.changed();
  };
  let shown: Problem | null = null;
  /** A cause that is more than a broken link goes to the log once, and onto the page. */
  const showCause = (cause: Problem | null, isNewOutage = false): void => {
    const isNews = cause !== null && isTelling(cause) && cause.key !== shown?.key;
    if (cause && (isNewOutage || isNews)) adapter.log('warn', cause);
    if (cause) adapter.status('red', cause);
    shown = cause;
  };

  const address = formatAddress(settings);
  adapter.status('yellow', text(settings.source === 'tcp' ? 'decoder.connecting' : 'decoder.waiting', { address }));
  const listener: DecoderListener = {
    passing: (payload, slip) => sendPassing(adapter, settings, payload, slip),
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
    changed: () => adapter.changed(),
    warn: (problem) => adapter.log('warn', problem),
    isRaceOn: () => adapter.slots.get(IS_RACE_ON)?.() ?? false,
    session: () => adapter.slots.get(RUNNING_SESSION)?.(),
  };
  const checkpointPath = userPath(RED, 'amb-timing', `decoder-${encodeURIComponent(node.id)}.jsonl`);
  const make = (): Decoder => new Decoder(settings, listener, checkpointPath);
  const decoder: Decoder = adapter.inherit({ key: checkpointPath, kind: Decoder, make });
  showCause(decoder.trouble);
  decoder.attach(settings, listener);
  decoders.set(node.id, decoder);
  adapter.onClose(() => void decoders.delete(node.id));
  adapter.fill(STORED_FILES, { path: checkpointPath, usualPath: '', writer: decoder.writer });
  adapter.fill(DECODER_HEALTH, () => decoder.health);
  return decoder;
}

function start(adapter: Adapter, config: object): void {
  const settings = readDecoderSettings(config);
  const live = adapter.liveSettings(settings);
  const source = settings.source === 'simulator' ? simulate(adapter, settings) : connect(adapter, settings);
  adapter.onCommand(REPLIES, {
    ambip: () => ({ reply: verbatim(source.address) }),
    verbose: () =>
      live.change('verbose', !settings.verbose, async (isOn) => {
        await live.set('verbose', isOn);
        return text(isOn ? 'did.verboseOn' : 'did.verboseOff');
      }),
  });
  adapter.onInput(({ payload }) => {
    if (settings.source !== 'input') throw new Problem('decoder.notReadingInput');
    if (typeof payload !== 'string' && !Buffer.isBuffer(payload)) throw new Problem('decoder.notBytes');
    source.push?.(typeof payload === 'string' ? Buffer.from(payload, 'latin1') : payload);
  });
}

export = (RED: NodeAPI): void => {
  register(RED, 'amb-decoder-in', start);
  addDecoderRoutes(RED, decoders);
  addInForceRoutes(RED, 'amb-decoder-in');
};
