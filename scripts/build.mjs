// Compiles the package into dist/. Node-RED looks for a node's dialog, icons and texts beside its .js file.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { bundleNodes } from './build-nodes.mjs';
import { buildPage } from './build-page.mjs';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const manifest = readJson('package.json');
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

rmSync('dist', { recursive: true, force: true });
// Types are checked by `tsc` in CI; skipping that here makes the first start on a Pi much shorter.
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--noCheck'], { stdio: 'inherit' });
await bundleNodes(manifest);
cpSync('icons', 'dist/nodes/icons', { recursive: true });

for (const node of Object.keys(manifest['node-red'].nodes)) {
  cpSync(`nodes/${node}.html`, `dist/nodes/${node}.html`);
  for (const language of readdirSync('locales')) {
    const [from, to] = [`locales/${language}`, `dist/nodes/locales/${language}`];
    mkdirSync(to, { recursive: true });
    cpSync(`${from}/${node}.html`, `${to}/${node}.html`);
    const texts = { common: readJson(`${from}/common.json`), ...readJson(`${from}/${node}.json`) };
    writeFileSync(`${to}/${node}.json`, JSON.stringify(texts));
  }
}
buildPage();
chmodSync('dist/cli/amb-timing.js', 0o755);
writeFileSync('dist/.built', '');
