import type { NodeAPI } from 'node-red';
import { extended } from './base/extended';
import { checkPayload, passingSchema } from './base/messages';
import { formatSeconds } from './base/seconds';
import { readFields } from './base/settings';
import { text } from './base/texts';
import type { Adapter } from './runtime/adapter';
import { addInForceRoutes } from './runtime/dialog-route';
import { register } from './runtime/register';
import { boundCommands } from './timing/laps/commands';
import { LOOP } from './timing/laps/loop';
import { LapPairer } from './timing/laps/pairer';
import { checkBounds, pairFields } from './timing/laps/settings';
import { DECODER_HEALTH, PAIRING_HEALTH } from './track/health';

const LAPS = 0;
const NO_LAPS = 1;
const REPLIES = 2;

function start(adapter: Adapter, config: object): void {
  // The pairer is taken over before the settings are read, so that a typing error in them costs no lap under way.
  const pairer = adapter.inherit({ key: `pairer ${adapter.node.id}`, kind: LapPairer, make: () => new LapPairer() });
  const settings = readFields(pairFields, config);
  const live = adapter.liveSettings(settings, [
    'minLapTime',
    'maxLapTime',
    'restartOnShort',
    'doubtJoined',
    'gate',
    'ignore',
  ]);
  const configure = (): void => {
    // If the editor has moved one bound past the other, which a command had set, both go back to the dialog.
    if (settings.minLapTime > settings.maxLapTime)
      for (const bound of ['minLapTime', 'maxLapTime'] as const) live.reset(bound).catch(() => undefined);
    checkBounds(settings);
    pairer.configure(settings);
  };
  configure();
  adapter.status('grey', text('pair.waiting'));
  live.apply = configure;
  adapter.fill(LOOP, pairer);
  adapter.fill(PAIRING_HEALTH, () => ({ advice: pairer.advice, parked: pairer.parked.transponders }));
  adapter.onCommand(REPLIES, boundCommands(live, configure));
  const gotPassing = adapter.expect('passings');
  const surveyCars = (): void => pairer.surveyCars(adapter.track?.isSimulated ?? false);
  surveyCars();
  adapter.onDeployed(() => {
    surveyCars();
    if (adapter.slots.all(DECODER_HEALTH).length === 1) pairer.secondLoop.forget();
  });
  let logged: number | undefined;

  adapter.onInput((msg, send) => {
    const result = pairer.add(checkPayload(passingSchema, msg.payload, 'passing'), msg._amb);
    gotPassing();
    const { clash } = pairer.secondLoop;
    adapter.showMiswiring(
      'two loops',
      clash ? text('wire.twoLoops', { first: clash[0] || '–', second: clash[1] || '–' }) : null,
    );
    if (result.kind === 'no-lap') {
      const noLap = { ...msg, topic: 'no-lap', reason: result.reason, elapsedMs: result.elapsedMs };
      send(NO_LAPS, noLap);
      adapter.changed();
      return;
    }
    const { lap } = result;
    const { advice } = pairer;
    adapter.timed();
    send(LAPS, extended(msg, { topic: 'lap', payload: lap, advice }));
    if (msg._amb?.verbose) adapter.node.log(`lap ${JSON.stringify(lap)}`);
    if (advice && advice.suggested !== logged) adapter.log('warn', text('pair.tooLong', { ...advice }));
    logged = advice?.suggested;
    if (advice) adapter.status('yellow', text('pair.tooLong', { ...advice }));
    else adapter.progress(text('pair.lap', { transponder: lap.transponder, seconds: formatSeconds(lap.lapTimeMs) }));
  });
}

export = (RED: NodeAPI): void => {
  register(RED, 'amb-lap-pair', start, { keepsLaps: true });
  addInForceRoutes(RED, 'amb-lap-pair');
};
