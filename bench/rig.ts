import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { example, root, simulatedDecoder, startProcess } from '../test/support/bridge';
import { scratchFolder } from '../test/support/cleanup';
import { eventually } from '../test/support/collector';
import { freePort, lineClient } from '../test/support/sockets';
import { fileSpeaker } from '../test/support/sound';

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
  const port = await freePort();
  const settings = {
    uiHost: '127.0.0.1',
    uiPort: port,
    flowFile: 'flows.json',
    nodesDir: withPackage ? root : undefined,
    telemetry: { enabled: false, updateNotification: false },
  };
  writeFileSync(join(userDir, 'settings.js'), `module.exports = ${JSON.stringify(settings)};`);
  writeFileSync(join(userDir, 'flows.json'), JSON.stringify(flow));
  const args = [
    '--max-old-space-size=512',
    '--expose-gc',
    '--require',
    join(__dirname, 'probe.cjs'),
    ...nodeArgs,
    require.resolve('node-red/red.js'),
    '--no-telemetry',
    '-u',
    userDir,
  ];
  const options = {
    env: { PATH: process.env.PATH, ALSA_CONFIG_PATH: fileSpeaker('/dev/null').config, ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  };
  const started = await startProcess(process.execPath, args, /Started flows/, options);
  const usage = async (request = 'peek') => (started.child.send(request), (await once(started.child, 'message'))[0]);
  return { ...started, usage, userDir, url: `http://127.0.0.1:${port}` };
}

/** The full example with a decoder and a listener. `lap` sends a passing that ends a lap of one of twelve cars. */
export async function startExample({ uploadUrl = '', ...options } = {}) {
  const [{ decoder, port, connected }, commandPort] = [await simulatedDecoder({ memory: 1000 }), await freePort()];
  const flow = example('bridge', {
    'amb-decoder-in': { host: '127.0.0.1', port },
    'tcp-command-server': { host: '127.0.0.1', port: commandPort },
    'http request': { url: uploadUrl },
  });
  const nodeRed = await startNodeRed(flow, options);
  await connected();
  const listener = await eventually(() => lineClient(commandPort).catch(() => null));
  await listener.ask('/listen');
  let count = 0;
  const lap = (transponder = 1_000_000 + (count % 12)) =>
    decoder.pass({ transponder, atMs: ++count * 2000 + ((count * 7919) % 997), strength: 100, hits: 30 });
  for (let car = 0; car < 12; car++) lap();
  return { ...nodeRed, decoder, listener, lap, commandPort };
}
