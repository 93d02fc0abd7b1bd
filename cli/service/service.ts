import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { refuseOldNode } from '../../nodes/base/node-version';
import { packageRoot } from '../../nodes/base/package-root';
import { clubFields, readClubSettings } from '../club/settings';
import { warn } from '../failure';
import { typedPath } from '../typed-path';
import { SETTINGS_FILE, unitFile, withSettings } from './unit';

export const SERVICE_USAGE = `amb-timing service install         makes a clone start by itself, with the settings in the environment
amb-timing service remove          takes that back, and keeps all data`;

const UNIT = 'lap-timer.service';
const UNIT_FILE = `/etc/systemd/system/${UNIT}`;
const PATH_SETTINGS = ['AMB_DATA_DIR', 'AMB_DRIVERS', 'SESSION_SAVE_FILE'];

const { env } = process;
const isRoot = (): boolean => userInfo().uid === 0;

/** Only these steps run as root, so that the clone and its data stay the user's. Returns the program's output. */
function asRoot(command: string[], input = ''): string {
  const [program = '', ...args] = isRoot() ? command : ['sudo', ...command];
  const { status, stdout, stderr, error } = spawnSync(program, args, { input, encoding: 'utf8' });
  if (status !== 0) throw new Error(`"${[program, ...args].join(' ')}" has failed: ${error?.message ?? stderr.trim()}`);
  return stdout;
}

function writeAsRoot(path: string, mode: string, content: string): void {
  asRoot(['install', '-m', mode, '/dev/null', `${path}.new`]);
  asRoot(['tee', `${path}.new`], content);
  asRoot(['mv', `${path}.new`, path]);
}

/** The settings of `npm start` that this command was given. A bad one is refused now, and not at the next boot. */
function givenSettings(): Map<string, string> {
  readClubSettings(env);
  const settings = new Map<string, string>();
  for (const [name, value = ''] of Object.entries(env)) {
    if (!/^AMB_[A-Z_\d]+$/.test(name) && !Object.hasOwn(clubFields, name)) continue;
    if (/\p{Cc}/u.test(value)) throw new Error(`${name} must be one line of text.`);
    const isPath = PATH_SETTINGS.includes(name) && value !== '';
    settings.set(name, isPath ? typedPath(value) : value);
  }
  return settings;
}

/** While a card's image is being prepared, units can be enabled, but nothing can be started or stopped. */
const isBooted = (): boolean => existsSync('/run/systemd/system');

function disable(unit: string): void {
  asRoot(['systemctl', 'disable', unit]);
  if (isBooted()) asRoot(['systemctl', 'stop', unit]);
}

/** The unit that a club may have copied by hand would start a second timer. */
function disableCopiedUnit(user: string): void {
  if (existsSync('/etc/systemd/system/lap-timer@.service')) disable(`lap-timer@${user}.service`);
}

/** With this, the user's PipeWire or PulseAudio runs from the boot on, whether or not they log in. */
function startSessionAtBoot(user: string): void {
  if (isBooted()) asRoot(['loginctl', 'enable-linger', user]);
  else asRoot(['install', '-D', '-m', '644', '/dev/null', `/var/lib/systemd/linger/${user}`]);
}

function install(user: string): void {
  refuseOldNode();
  if (!existsSync(join(packageRoot, 'dist/cli/launcher/start.js')))
    throw new Error('This is for a clone that runs with npm start. A Node-RED of your own has its own service.');
  const settings = givenSettings();
  const before = existsSync(SETTINGS_FILE) ? asRoot(['cat', SETTINGS_FILE]) : '';
  // The settings may hold passwords.
  writeAsRoot(SETTINGS_FILE, '600', withSettings(before, settings));
  writeAsRoot(
    UNIT_FILE,
    '644',
    unitFile({ user, node: realpathSync(process.execPath), clone: realpathSync(packageRoot) }),
  );
  disableCopiedUnit(user);
  try {
    startSessionAtBoot(user);
  } catch (error) {
    warn(`Sound may need a login, or a device chosen under Desk → Speaker. ${(error as Error).message}`);
  }
  asRoot(['systemctl', 'enable', UNIT]);
  if (isBooted()) {
    asRoot(['systemctl', 'daemon-reload']);
    asRoot(['systemctl', 'restart', UNIT]);
  }
  asRoot(['sync']);
  console.log(
    `The timer ${isBooted() ? 'is starting, and ' : ''}will start whenever this computer does. Its settings are in ${SETTINGS_FILE}.`,
  );
  console.log('To see its address and what it has said, type: journalctl -u lap-timer -e');
}

function remove(user: string): void {
  disableCopiedUnit(user);
  if (existsSync(UNIT_FILE)) {
    disable(UNIT);
    asRoot(['rm', UNIT_FILE]);
    if (isBooted()) asRoot(['systemctl', 'daemon-reload']);
  }
  console.log(`The timer does not start by itself any more. Its data is kept, and so is ${SETTINGS_FILE}.`);
}

export function service([action, ...rest]: string[]): void {
  const user = (isRoot() && env.SUDO_USER) || userInfo().username;
  if (action === 'install' && rest.length === 0) install(user);
  else if (action === 'remove' && rest.length === 0) remove(user);
  else throw new Error(`Usage:\n\n${SERVICE_USAGE}`);
}
