import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from './support/bridge';

/** A folder of nodes/ uses only those that come after it here. */
const LAYERS = [
  'runtime',
  'compat',
  'http',
  'outputs',
  'racing',
  'club',
  'timing',
  'track',
  'storage',
  'base',
  'contract',
];

/** Lists every import below a folder as `{ from, to }`. A relative one is given as a path from the project's root. */
function importsIn(folder) {
  const files = readdirSync(join(root, folder), { recursive: true }).filter((file) => /\.tsx?$/.test(file));
  return files.flatMap((file) => {
    const from = join(folder, file);
    const targets = [...readFileSync(join(root, from), 'utf8').matchAll(/ from '([^']+)'/g)].map((match) => match[1]);
    return targets.map((target) => ({ from, to: target.startsWith('.') ? join(dirname(from), target) : target }));
  });
}

/** The adapters, which lie in nodes/ itself, are above all layers. */
const depthOf = (path) => LAYERS.indexOf(path.split('/')[1]);
const isIn = (folder, path) => path.startsWith(`${folder}/`);

describe('the layout', () => {
  const imports = importsIn('nodes');

  it('has the same layers in nodes/ as here, and no other folder', () => {
    const folders = readdirSync(join(root, 'nodes')).filter((name) => !name.includes('.'));
    assert.deepEqual(folders.sort(), [...LAYERS].sort());
    assert.ok(imports.length > 500);
  });

  it('lets no layer use one above it', () => {
    const upwards = imports.filter(({ from, to }) => isIn('nodes', to) && depthOf(to) < depthOf(from));
    assert.deepEqual(upwards, []);
  });

  it('lets only the adapters and runtime/ know Node-RED', () => {
    assert.deepEqual(
      imports.filter(({ from, to }) => to === 'node-red' && depthOf(from) > 0),
      [],
    );
  });

  it("keeps the store's insides to its own layer and node", () => {
    const reachingIn = (folder, owners) =>
      imports.filter(({ from, to }) => isIn(folder, to) && !owners.some((owner) => from.startsWith(owner)));
    assert.deepEqual(reachingIn('nodes/club/sessions', ['nodes/club/', 'nodes/amb-session']), []);
  });

  it('lets the page use nothing of the server but contract/, which needs nothing itself', () => {
    const ofPage = importsIn('web').filter(({ to }) => isIn('nodes', to) && !isIn('nodes/contract', to));
    const ofContract = imports.filter(({ from, to }) => isIn('nodes/contract', from) && !isIn('nodes/contract', to));
    assert.deepEqual([ofPage, ofContract], [[], []]);
  });
});
