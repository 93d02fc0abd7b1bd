// `npm start`: Node-RED with the example flow and the club's settings.

import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { networkAddresses } from '../../nodes/base/network-address';
import { refuseOldNode } from '../../nodes/base/node-version';
import { packageRoot } from '../../nodes/base/package-root';
import { host, readField } from '../../nodes/base/settings';
import { rmonitorFields } from '../../nodes/outputs/rmonitor/settings';
import { formatAddress } from '../../nodes/timing/decoder/link';
import { pairFields } from '../../nodes/timing/laps/settings';
import { readConfigFile } from '../club/config-file';
import { applySettings, exampleFlow, exampleNode, type FlowNode } from '../club/flow';
import { clubFields, type ClubSettings, readClubSettings } from '../club/settings';
import { exitWith, warn } from '../failure';
import { typedPath } from '../typed-path';
import { startDemo } from './demo';
import { deskPassword } from './desk-password';
import { dropOvertaken } from './given';
import { hostNodeRed, type HostOptions, usesGivenPassword } from './host';
import { FLOW_FILE, keepCopy, readSavedFlow, saveFlow } from './saved-files';
import { upgraded } from './upgrade';

const { env } = process;

function givenSettings(config: string | undefined): ClubSettings {
  const club = { ...(config === undefined ? {} : readConfigFile(typedPath(config), warn)), ...readClubSettings(env) };
  club.SESSION_SAVE_FILE &&= typedPath(club.SESSION_SAVE_FILE);
  // A port from an earlier start must not keep `auto` from trying the known ones.
  if (club.AMB_IP?.toLowerCase() === 'auto') club.AMB_PORT ??= clubFields.AMB_PORT.fallback;
  if (env.AMB_DRIVERS) club.rosterFile = typedPath(env.AMB_DRIVERS);
  if (env.AMB_GATE !== undefined) club.gate = readField('AMB_GATE', pairFields.gate, env.AMB_GATE);
  if (env.AMB_BIND) club.bind = readField('AMB_BIND', host(), env.AMB_BIND);
  if (env.AMB_RMONITOR_PORT !== undefined)
    club.rmonitorPort = readField('AMB_RMONITOR_PORT', rmonitorFields.port, env.AMB_RMONITOR_PORT) || '';
  return club;
}

async function prepareFlow(userDir: string, club: ClubSettings): Promise<FlowNode[]> {
  const saved = readSavedFlow(userDir, exampleFlow());
  const newer = saved && upgraded(saved);
  const flow = newer ?? structuredClone(saved) ?? exampleFlow();
  applySettings(flow, club, warn);
  if (newer) {
    const copy = keepCopy(join(userDir, FLOW_FILE), 'old');
    console.log(
      `The saved flow was an older example, so today's takes its place. Its settings and all laps are kept, and so is a copy: ${copy}`,
    );
  } else if (flow.some(({ type }) => type === 'amb-session') && !flow.some(({ type }) => type === 'amb-board')) {
    console.log(
      'The saved flow has been edited, so it stays as it is. New since then: a faster page, a desk for phones, and races.',
    );
    console.log('docs/guide/updating.md shows how to add them.');
  }
  await dropOvertaken(userDir, flow, club);
  if (JSON.stringify(flow) !== JSON.stringify(saved)) saveFlow(userDir, flow);
  return flow;
}

/** A service never simulates. It keeps to the decoder of the last start, and looks for one if there was none. */
function decoderOfService(dataDir: string): ClubSettings {
  const saved = readSavedFlow(dataDir, exampleFlow());
  const decoder = saved && exampleNode(saved, exampleFlow(), 'amb-decoder-in');
  const isChosen = decoder && decoder.source !== 'simulator' && Boolean(decoder.host);
  return isChosen ? {} : { AMB_IP: 'auto', AMB_PORT: clubFields.AMB_PORT.fallback };
}

function printAddresses(
  { port, bind, editorPassword, ambDesk, pagePath, userDir }: HostOptions,
  board?: FlowNode,
): void {
  const onEveryAddress = bind === undefined || bind === '0.0.0.0' || bind === '::';
  const hosts = onEveryAddress ? [...networkAddresses(), 'localhost'] : [bind];
  const urls = hosts.map((name) => `http://${formatAddress({ host: name, port })}`);
  console.log(`\nPage       ${urls.map((url) => url + pagePath).join('  ')}`);
  if (board) {
    const isMadeUp = !ambDesk.overrides && usesGivenPassword(String(board.track));
    const source = ambDesk.overrides ? 'AMB_DESK_PASSWORD' : 'as set in the editor';
    const password = isMadeUp ? ambDesk.password : source;
    console.log(`Desk       ${urls[0]}${pagePath}desk  (password: ${password})`);
  }
  console.log(`Dashboard  ${urls[0]}/dashboard`);
  if (editorPassword !== undefined) console.log(`Editor     ${urls[0]}/  (user: admin)`);
  else {
    console.log(`Editor     ${urls.at(-1)}/  (this machine only, until AMB_EDITOR_PASSWORD is set)`);
    console.log('           Set it before you put a proxy on this machine: not every proxy can be told from you.');
  }
  console.log(`Data       ${userDir}\n`);
}

async function start(): Promise<void> {
  refuseOldNode();
  const { config, service } = parseArgs({
    options: { config: { type: 'string' }, service: { type: 'boolean' } },
  }).values;
  const given = givenSettings(config);
  const dataDir = env.AMB_DATA_DIR ? typedPath(env.AMB_DATA_DIR) : join(packageRoot, 'data');
  const isDemo = !given.AMB_IP && !service;
  const userDir = isDemo ? join(dataDir, 'simulator') : dataDir;
  const decoder = service && !given.AMB_IP ? decoderOfService(dataDir) : {};
  const flow = await prepareFlow(userDir, isDemo ? await startDemo(userDir, given) : { ...decoder, ...given });

  const board = flow.find(({ type }) => type === 'amb-board');
  const options: HostOptions = {
    userDir,
    port: given.HTTPD_PORT ?? clubFields.HTTPD_PORT.fallback,
    bind: given.bind,
    editorPassword: env.AMB_EDITOR_PASSWORD || undefined,
    // The demo has the same password, so that it is written down once.
    ambDesk: deskPassword(dataDir, env.AMB_DESK_PASSWORD),
    ambIsDemo: isDemo,
    pagePath: board
      ? `/${typeof board.path === 'string' && board.path ? board.path : 'amb'}/`.replace(/\/+/g, '/')
      : '/dashboard',
  };
  await hostNodeRed(options);
  printAddresses(options, board);
}

start().catch(exitWith);
