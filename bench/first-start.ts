import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bridgeEnv, root, startProcess } from '../test/support/bridge';
import { onCleanup, scratchFolder } from '../test/support/cleanup';
import { eventually } from '../test/support/collector';
import { megabytes, report } from './rig';

/** The resident memory of a process and all that it has started. It needs Linux. */
function residentBytes(pid: number): number {
  try {
    const kilobytes = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    return children.reduce((sum, child) => sum + residentBytes(Number(child)), 1024 * Number(kilobytes));
  } catch {
    // It has ended meanwhile.
    return 0;
  }
}

/** `npm start` in a new clone of the last commit, with an empty npm cache. It needs the npm registry. */
export async function firstStart(): Promise<void> {
  const clone = join(scratchFolder(), 'clone');
  execFileSync('git', ['clone', '--quiet', root, clone]);
  const own = Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_local_prefix|package|lifecycle)/.test(name),
  );
  const env = { ...Object.fromEntries(own), ...(await bridgeEnv()), npm_config_cache: scratchFolder() };
  const { child, log } = await startProcess('npm', ['start'], null, { cwd: clone, env, detached: true });
  onCleanup(() => process.kill(-child.pid, 'SIGKILL'));
  let peak = 0;
  await eventually(() => {
    peak = Math.max(peak, residentBytes(child.pid));
    if (child.exitCode !== null) throw new Error(log.items.join('\n'));
    return log.items.some((line) => line.startsWith('Data '));
  }, 1_200_000);
  report('The first npm start, all its processes together, at its peak', megabytes(peak));
}
