import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onCleanup, scratchFolder } from './cleanup';
import { Collector } from './collector';
import { freePort } from './sockets';
import { fileSpeaker } from './sound';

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
