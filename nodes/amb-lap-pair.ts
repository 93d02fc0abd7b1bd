import type { NodeAPI } from 'node-red';
import { LapPairer } from './laps/pairer';
import { readPairSettings } from './laps/settings';
import { register } from './red/adapter';
import { checkPayload, passingSchema } from './shared/messages';
import { formatSeconds } from './shared/seconds';
import { text } from './shared/texts';

const [LAPS, NO_LAPS] = [0, 1];

export = (RED: NodeAPI): void =>
  register(RED, 'amb-lap-pair', (adapter, config) => {
    const pairer = new LapPairer(readPairSettings(config));
    adapter.status('grey', text('pair.waiting'));

    adapter.onInput((msg, send) => {
      const result = pairer.add(checkPayload(passingSchema, msg.payload, 'passing'), msg._amb);
      if (result.kind === 'no-lap') {
        send(NO_LAPS, { ...msg, topic: 'no-lap', reason: result.reason, elapsedMs: result.elapsedMs });
        return;
      }
      const { lap } = result;
      send(LAPS, { ...msg, topic: 'lap', payload: lap });
      if (msg._amb?.verbose) adapter.node.log(`lap ${JSON.stringify(lap)}`);
      adapter.progress(text('pair.lap', { transponder: lap.transponder, seconds: formatSeconds(lap.lapTimeMs) }));
    });
  });
