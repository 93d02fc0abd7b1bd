// Installs and builds whatever is missing or outdated. With nothing to do it needs no network.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const packagesIn = (lockFile) => JSON.parse(readFileSync(lockFile, 'utf8')).packages;

function isInstalled() {
  if (!existsSync('node_modules/.package-lock.json')) return false;
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

function isBuilt() {
  const builtAt = changedAt('dist/.built');
  return ['nodes', 'cli', 'locales', 'icons', 'web'].every((folder) =>
    readdirSync(folder, { recursive: true }).every((file) => changedAt(join(folder, file)) <= builtAt),
  );
}

function refuseOldNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major > 20 || (major === 20 && minor >= 19)) return;
  console.error(`This is Node.js ${process.versions.node}, and the lap timer needs 20.19 or later.`);
  console.error('docs/guide/first-evening.md shows how to install it.');
  process.exit(1);
}

/** The steps run one after the other, each in a small heap, so that a Pi with 1 GB has room for them. */
function runStep(announcement, command) {
  console.log(announcement);
  const startedMs = Date.now();
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=192 --max-semi-space-size=2' };
  const step = spawn(command, { shell: true, stdio: 'inherit', env });
  const timer = setInterval(
    () => console.log(`  still at it after ${Math.round((Date.now() - startedMs) / 1000)} s`),
    15_000,
  );
  return new Promise((resolve) => {
    step.on('close', (status) => {
      clearInterval(timer);
      if (status === 0) return resolve();
      console.error('That step has failed. Mend what it names above, and type the same command again.');
      process.exit(1);
    });
  });
}

refuseOldNode();
// No package needs its install script, and this package's own would build while npm still holds its memory.
if (!isInstalled())
  await runStep(
    'Step 1 of 2: downloading Node-RED and the tools. This needs the internet, and some minutes on a Pi.',
    'npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-update-notifier --loglevel=error --maxsockets=6',
  );
if (!isBuilt()) await runStep('Step 2 of 2: building the timer.', `"${process.execPath}" scripts/build.mjs`);
