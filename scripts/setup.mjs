// Installs and builds whatever is missing or outdated. With nothing to do it needs no network.
import { execSync } from 'node:child_process';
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

if (!isInstalled()) execSync('npm ci --include=dev --no-audit --no-fund', { stdio: 'inherit' });
if (!isBuilt()) await import('./build.mjs');
