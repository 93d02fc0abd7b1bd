import type { NodeAPI } from 'node-red';
import { LapPairer } from './laps/pairer';
import { readPairSettings } from './laps/settings';
import { type Adapter, register } from './red/adapter';
import { checkPayload, passingSchema } from './shared/messages';
import { formatSeconds } from './shared/seconds';
import { text } from './shared/texts';

const [LAPS, NO_LAPS] = [0, 1];

function start(adapter: Adapter, config: object): void {
  // Before the settings are read, so that a typing error in them costs no lap under way.
  const pairer = adapter.inherit({ key: `pairer ${adapter.node.id}`, kind: LapPairer, make: () => new LapPairer() });
  pairer.configure(readPairSettings(config));
  adapter.onCommand(null, {});
  adapter.status('grey', text('pair.waiting'));

  let logged: number | undefined;
  adapter.onInput((msg, send) => {
    const result = pairer.add(checkPayload(passingSchema, msg.payload, 'passing'), msg._amb);
    if (result.kind === 'no-lap') {
      send(NO_LAPS, { ...msg, topic: 'no-lap', reason: result.reason, elapsedMs: result.elapsedMs });
      return;
    }
    const { lap } = result;
    const { advice } = pairer;
    send(LAPS, { ...msg, topic: 'lap', payload: lap, advice });
    if (msg._amb?.verbose) adapter.node.log(`lap ${JSON.stringify(lap)}`);
    if (advice && advice.suggested !== logged) adapter.log('warn', text('pair.tooLong', { ...advice }));
    logged = advice?.suggested;
    if (advice) adapter.status('yellow', text('pair.tooLong', { ...advice }));
    else adapter.progress(text('pair.lap', { transponder: lap.transponder, seconds: formatSeconds(lap.lapTimeMs) }));
  });
}

export = (RED: NodeAPI): void => register(RED, 'amb-lap-pair', start, { keepsLaps: true });
