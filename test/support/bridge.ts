import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { SimulatedDecoder } from '../../cli/simulator/simulated-decoder';
import { onCleanup, scratchFolder } from './cleanup';
import { Collector, eventually } from './collector';
import { freePort, lineClient } from './sockets';
import { fileSpeaker } from './sound';
import { storedLaps } from './stored';

export const root = join(__dirname, '../..');

/** Starts a program, and waits for a line of its output. */
export async function startProcess(program, args, ready, options = {}) {
  const child = spawn(program, args, options);
  const log = new Collector();
  for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', log.push);
  const exited = once(child, 'close');
  const stop = (signal = 'SIGINT') => {
    child.kill(signal);
    return exited;
  };
  onCleanup(() => stop('SIGKILL'));
  const diedEarly = exited.then(() => Promise.reject(new Error(log.items.join('\n'))));
  const readyLine = ready && (await Promise.race([log.find((line) => ready.test(line)), diedEarly]));
  diedEarly.catch(() => {});
  return { child, log, exited, stop, readyLine };
}

/** The environment for one installation: free ports, and its own data folder and loudspeaker. */
export async function bridgeEnv(settings = {}) {
  return {
    PATH: process.env.PATH,
    TZ: process.env.TZ,
    AMB_BIND: '127.0.0.1',
    AMB_DATA_DIR: scratchFolder(),
    HTTPD_PORT: await freePort(),
    CMD_PORT: await freePort(),

    AMB_KNOWN_PORTS: '',
    AMB_DISCOVERY: `127.0.0.1:${await freePort()}`,
    ALSA_CONFIG_PATH: fileSpeaker().config,
    ...settings,
  };
}

/** What `npm start` runs: a real Node-RED with the example flow. */
export async function startBridge(env, { args = [], nodeArgs = [], ready = /^Data / } = {}) {
  const started = await startProcess(
    process.execPath,
    [...nodeArgs, join(root, 'dist/cli/launcher/start.js'), ...args],
    ready,
    { env },
  );
  const url = `http://127.0.0.1:${env.HTTPD_PORT}`;
  return { ...started, url, get: async (path) => (await fetch(url + path)).json() };
}

/** Changes the running flow, as the editor's Deploy button does. */
export async function deploy(bridge, type, change) {
  const flow = await bridge.get('/flows');
  change(flow);
  const starts = () => bridge.log.items.filter((line) => /Started (modified )?(flows|nodes)/.test(line)).length;
  const before = starts();
  const headers = { 'Content-Type': 'application/json', 'Node-RED-Deployment-Type': type };
  await fetch(`${bridge.url}/flows`, { method: 'POST', headers, body: JSON.stringify(flow) });
  await bridge.log.until(() => starts() > before);
}

/** A change for `deploy`: sets properties of the first node of a type. */
export const edit = (type, properties) => (flow) =>
  Object.assign(
    flow.find((node) => node.type === type),
    properties,
  );

export async function simulatedDecoder({ host = undefined, port: wanted = 0, ...options } = {}) {
  const decoder = new SimulatedDecoder(options);
  onCleanup(() => decoder.close());
  const port = await decoder.server.listen(wanted, host);
  return { decoder, port, connected: () => eventually(() => decoder.server.clients.size === 1, 60_000) };
}

/** The example with a simulated decoder and a client. `drive` ends a lap of the one car, which is already out. */
export async function startTimedTrack(settings = {}, { decoderOptions = {}, flow = undefined, ...options } = {}) {
  const { decoder, port, connected } = await simulatedDecoder(decoderOptions);
  const speaker = fileSpeaker();
  const env = await bridgeEnv({ AMB_IP: '127.0.0.1', AMB_PORT: port, ALSA_CONFIG_PATH: speaker.config, ...settings });
  if (flow) writeFileSync(join(env.AMB_DATA_DIR, 'flows.json'), JSON.stringify(flow));
  const bridge = await startBridge(env, options);
  await connected();
  let atMs = 0;
  const drive = (lapTimeMs) =>
    decoder.pass({ transponder: 1234567, atMs: (atMs += lapTimeMs), strength: 100, hits: 30 });
  drive(0);
  // A reply from amb-decoder-in shows that it has read that first passing.
  const client = await lineClient(env.CMD_PORT);
  await client.ask('/ambip');
  const stored = () => storedLaps(join(env.AMB_DATA_DIR, 'amb-timing/laps'));
  return { env, bridge, decoder, speaker, drive, client, connected, stored };
}

/** Release 1's example, with a note of the club's own so that `npm start` leaves it as it is. */
export function releasedFlow() {
  const flow = JSON.parse(readFileSync(join(root, 'test/fixtures/release-1/bridge.json'), 'utf8'));
  return [...flow, { id: 'note', type: 'comment', z: flow[0].id, name: 'ours', x: 0, y: 0, wires: [] }];
}

/** One of the examples, with the properties that a user would type in. `changes` is by node name or type. */
export function example(name, changes, from = root) {
  const flow = JSON.parse(readFileSync(join(from, 'examples', `${name}.json`), 'utf8'));
  const changed = flow.map((node) => ({ ...node, ...changes[node.type], ...changes[node.name] }));
  // An address takes the simulator's place, as it does in the dialog.
  return changed.map((node) => (node.source === 'simulator' && node.host ? { ...node, source: 'tcp' } : node));
}

/** A real Node-RED with that flow and nothing overridden but the first decoder's address. */
export async function startFlow(flow, settings = {}) {
  const env = await bridgeEnv({ AMB_IP: '127.0.0.1', CMD_PORT: undefined, ...settings });
  writeFileSync(join(env.AMB_DATA_DIR, 'flows.json'), JSON.stringify(flow));
  return { env, ...(await startBridge(env)) };
}
