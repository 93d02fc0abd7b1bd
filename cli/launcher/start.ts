// `npm start`: Node-RED with the example flow and the club's settings.
import { networkInterfaces } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { formatAddress } from '../../nodes/decoder/link';
import { packageRoot } from '../../nodes/shared/package-root';
import { host, readField } from '../../nodes/shared/settings';
import { readConfigFile } from '../club/config-file';
import { applySettings, exampleFlow } from '../club/flow';
import { type ClubSettings, clubFields, readClubSettings } from '../club/settings';
import { exitWith, warn } from '../failure';
import { runPractice } from '../simulator/practice';
import { SimulatedDecoder } from '../simulator/simulated-decoder';
import { hostNodeRed } from './host';
import { readSavedFlow, saveFlow } from './saved-files';

const { env } = process;
/** npm runs scripts in the package's folder; a relative path means the folder that the user typed in. */
const typedPath = (path: string): string => resolve(env.INIT_CWD ?? '.', path);

function givenSettings(): ClubSettings {
  const { config } = parseArgs({ options: { config: { type: 'string' } } }).values;
  const club = { ...(config === undefined ? {} : readConfigFile(typedPath(config), warn)), ...readClubSettings(env) };
  club.SESSION_SAVE_FILE &&= typedPath(club.SESSION_SAVE_FILE);
  if (env.AMB_DRIVERS) club.rosterFile = typedPath(env.AMB_DRIVERS);
  if (env.AMB_BIND) club.bind = readField('AMB_BIND', host(), env.AMB_BIND);
  return club;
}

async function useSimulator(club: ClubSettings): Promise<ClubSettings> {
  const decoder = new SimulatedDecoder();
  const port = await decoder.server.listen();
  const lapSeconds = (club.MIN_LAP_TIME ?? clubFields.MIN_LAP_TIME.fallback) * 1.15;
  runPractice(decoder, { cars: 8, seed: Date.now(), lapSeconds }, 1).catch(exitWith);
  console.log('AMB_IP is not set, so the laps are simulated, and kept apart from real ones.');
  if (club.REMOTE_HTTP_URL) warn('REMOTE_HTTP_URL is ignored: simulated laps are not uploaded.');
  return { ...club, AMB_IP: '127.0.0.1', AMB_PORT: port, REMOTE_HTTP_URL: undefined, SESSION_SAVE_FILE: undefined };
}

function prepareFlow(userDir: string, club: ClubSettings): void {
  const saved = readSavedFlow(userDir, exampleFlow());
  const flow = structuredClone(saved) ?? exampleFlow();
  applySettings(flow, club, warn);
  if (JSON.stringify(flow) !== JSON.stringify(saved)) saveFlow(userDir, flow);
}

function printAddresses(port: number, bind: string | undefined, hasPassword: boolean, userDir: string): void {
  const onEveryAddress = bind === undefined || bind === '0.0.0.0' || bind === '::';
  const network = Object.values(networkInterfaces()).flatMap((addresses = []) =>
    addresses.filter((a) => a.family === 'IPv4' && !a.internal),
  );
  const hosts = onEveryAddress ? ['localhost', ...network.map(({ address }) => address)] : [bind];
  const urls = hosts.map((name) => `http://${formatAddress({ host: name, port })}/`);
  console.log(`\nDashboard  ${urls.map((url) => `${url}dashboard`).join('  ')}`);
  console.log(
    `Editor     ${urls[0]}  (${hasPassword ? 'user: admin' : 'this machine only, until AMB_EDITOR_PASSWORD is set'})`,
  );
  if (!hasPassword)
    console.log('           Set it before you put a proxy on this machine: not every proxy can be told from you.');
  console.log(`Data       ${userDir}\n`);
}

async function start(): Promise<void> {
  const given = givenSettings();
  const dataDir = env.AMB_DATA_DIR ? typedPath(env.AMB_DATA_DIR) : join(packageRoot, 'data');
  const userDir = given.AMB_IP ? dataDir : join(dataDir, 'simulator');
  prepareFlow(userDir, given.AMB_IP ? given : await useSimulator(given));

  const port = given.HTTPD_PORT ?? clubFields.HTTPD_PORT.fallback;
  const editorPassword = env.AMB_EDITOR_PASSWORD || undefined;
  await hostNodeRed({ userDir, port, bind: given.bind, editorPassword });
  printAddresses(port, given.bind, editorPassword !== undefined, userDir);
}

start().catch(exitWith);
