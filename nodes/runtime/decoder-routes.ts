import type { NodeAPI } from 'node-red';
import { testConnection } from '../timing/decoder/connection-test';
import type { Decoder } from '../timing/decoder/decoder';
import { discovery } from '../timing/decoder/discovery';
import { readDecoderSettings } from '../timing/decoder/settings';
import { addTestRoute } from './dialog-route';

const TYPE = 'amb-decoder-in';
/** An open dialog asks every two seconds. */
const INTEREST_MS = 30_000;

/** What amb-decoder-in's dialog asks for. `decoders` are the running nodes', by their ids. */
export function addDecoderRoutes(RED: NodeAPI, decoders: Map<string, Decoder>): void {
  addTestRoute(RED, TYPE, (values) => testConnection(readDecoderSettings({ ...values, source: 'tcp' })));
  const mayRead = RED.auth.needsPermission(`${TYPE}.read`);

  let interest: NodeJS.Timeout | undefined;
  RED.httpAdmin.get(`/amb-timing/${TYPE}/found`, mayRead, (_, response) => {
    if (!interest) {
      const stop = discovery.watch(() => undefined);
      const loseInterest = (): void => {
        stop();
        interest = undefined;
      };
      interest = setTimeout(loseInterest, INTEREST_MS).unref();
    }
    interest.refresh();
    response.json(discovery.heard.map(({ decoderId, host }) => ({ decoderId, host })));
  });

  RED.httpAdmin.get(`/amb-timing/${TYPE}/recording`, mayRead, ({ query: { id } }, response) => {
    const recording = typeof id === 'string' && decoders.get(id)?.recorder.toText();
    if (recording) response.type('text/plain').send(recording);
    else response.sendStatus(404);
  });
}
