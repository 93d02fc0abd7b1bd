import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sinon from 'sinon';

const actions = [];
const lastingActions = [];

/** Runs after the current test, last registered first. */
export function onCleanup(action) {
  actions.push(action);
}

export async function cleanUp() {
  sinon.restore();
  while (actions.length > 0) await actions.pop()();
}

/** Returns a function that starts something at its first call, and keeps it for the other tests of the file. */
export function sharedByFile(start) {
  let started;
  async function startAndKeep() {
    const others = actions.length;
    lastingActions.push(() => (started = undefined));
    const value = await start();
    lastingActions.push(...actions.splice(others));
    return value;
  }
  return () => (started ??= startAndKeep());
}

export function cleanUpFile() {
  actions.push(...lastingActions.splice(0));
  return cleanUp();
}

export const mochaHooks = { afterEach: cleanUp, afterAll: cleanUpFile };

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'amb-test-'));
  onCleanup(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function setEnv(name, value) {
  const before = process.env[name];
  process.env[name] = value;
  onCleanup(() => (before === undefined ? delete process.env[name] : (process.env[name] = before)));
}

/** setImmediate stays real: Node-RED delivers messages with it. */
export function fakeClock(now: number | Date = Date.UTC(2026, 5, 6, 12)) {
  return sinon.useFakeTimers({ now, toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
}
