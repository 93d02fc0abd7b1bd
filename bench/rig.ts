import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { example, root, simulatedDecoder } from '../test/support/bridge';
import { onCleanup, scratchFolder } from '../test/support/cleanup';
import { eventually } from '../test/support/collector';
import { freePort, lineClient } from '../test/support/sockets';
import { startStock } from '../test/support/stock';

export const PASSWORD = 'pit lane';

export const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
export const median = (values: number[]): number => quantile(values, 0.5);
export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

export function report(what: string, figure: string): void {
  console.log(`${what}: ${figure}`);
}

export function reportRatio(what: string, measured: number, baseline: number, unit: string): void {
  report(
    what,
    `${(measured / baseline).toFixed(2)} times (${measured.toFixed(2)} against ${baseline.toFixed(2)} ${unit})`,
  );
}

/** The stock Node-RED with the dashboard installed and a Pi's heap, with this package unless it is the baseline. */
export async function startNodeRed(
  flow: object[],
  { withPackage = true, userDir = scratchFolder(), env = {}, nodeArgs = [] } = {},
) {
  const probe = ['--expose-gc', '--require', join(__dirname, 'probe.cjs')];
  const started = await startStock(flow, {
    settings: { nodesDir: withPackage ? root : undefined, ambDesk: { password: PASSWORD } },
    userDir,
    env,
    command: [process.execPath, '--max-old-space-size=512', ...probe, ...nodeArgs, require.resolve('node-red/red.js')],
    spawn: { stdio: ['ignore', 'pipe', 'pipe', 'ipc'] },
  });
  const usage = async (request = 'peek') => (started.child.send(request), (await once(started.child, 'message'))[0]);
  return { ...started, usage };
}

/** Other clients, in a process of their own. Resolves, once they are connected, to the way to ask what they got. */
export async function startCrowd({ url, commandPort }, { listeners = 0, pages = 0 }) {
  const crowd = fork(join(__dirname, 'crowd.cjs'), [url, commandPort, listeners, pages].map(String), { execArgv: [] });
  onCleanup(() => crowd.kill());
  await once(crowd, 'message');
  return async () => (crowd.send('report'), (await once(crowd, 'message'))[0]);
}

/** The full example with a decoder and a listener. `lap` sends a passing that ends a lap of one of the cars. */
export async function startExample({ uploadUrl = '', cars = 12, followsChanges = true, ...options } = {}) {
  const [{ decoder, port, connected }, commandPort] = [await simulatedDecoder({ memory: 1000 }), await freePort()];
  const scoreboardPort = await freePort();
  const flow = example('bridge', {
    'amb-rmonitor': { host: '127.0.0.1', port: scoreboardPort },
    'amb-decoder-in': { host: '127.0.0.1', port },
    'tcp-command-server': { host: '127.0.0.1', port: commandPort },
    'http request': { url: uploadUrl },
  });
  // The example leaves amb-race's third output free.
  flow.find(({ type }) => type === 'amb-race').wires[2] = ['standings'];
  flow.push({ id: 'standings', type: 'debug', z: flow[0].id, active: false, x: 0, y: 0, wires: [] });
  if (!followsChanges) flow.find(({ type }) => type === 'amb-session').wires[4] = [];
  const nodeRed = await startNodeRed(flow, options);
  await connected();
  const listener = await eventually(() => lineClient(commandPort).catch(() => null));
  await listener.ask('/listen');
  let count = 0;
  const lap = (transponder = 1_000_000 + (count % cars)) =>
    decoder.pass({
      transponder,
      atMs: Math.round((++count * 24_000 + ((count * 7919) % 997) * 12) / cars),
      strength: 100,
      hits: 30,
    });
  for (let car = 0; car < cars; car++) lap();
  return { ...nodeRed, decoder, listener, lap, commandPort, scoreboardPort };
}
