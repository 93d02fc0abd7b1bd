import assert from 'node:assert/strict';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../package.json';
import { examples } from '../scripts/examples/examples';
import { root } from './support/bridge';

const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const NODES = Object.keys(manifest['node-red'].nodes);

/** Each text's key, with the placeholders in it. */
function shape(texts, prefix = '') {
  return Object.entries(texts)
    .flatMap(([key, value]) =>
      typeof value === 'object'
        ? shape(value, `${prefix}${key}.`)
        : `${prefix}${key} ${(value.match(/\{\w+\}|__\w+?__/g) ?? []).sort()}`,
    )
    .sort();
}

describe('the package', () => {
  for (const language of ['de', 'ja']) {
    it(`has the same texts, placeholders and help sections in ${language} as in English`, () => {
      const files = readdirSync(join(root, 'locales/en-US'));
      assert.deepEqual(readdirSync(join(root, 'locales', language)), files);
      for (const file of files) {
        const [english, other] = [read('locales/en-US', file), read('locales', language, file)];
        const form = (content) =>
          file.endsWith('.json') ? shape(JSON.parse(content)) : content.match(/<(h3|dt|li|p)>|data-help-name="[^"]+"/g);
        assert.deepEqual(form(other), form(english), file);
        assert.notEqual(other, english, file);
      }
    });
  }

  it('has no message that nothing uses', () => {
    const sources = ['nodes', 'cli']
      .flatMap((folder) =>
        readdirSync(join(root, folder), { recursive: true })
          .filter((file) => file.endsWith('.ts'))
          .map((file) => read(folder, file)),
      )
      .join();
    const keys = Object.keys(JSON.parse(read('locales/en-US/messages.json')));
    assert.deepEqual(
      keys.filter((key) => !sources.includes(`'${key.replace(/\.status$/, '')}'`) && !sources.includes(`'${key}'`)),
      [],
    );
  });

  it('has examples that are up to date, with every node and no function node', () => {
    for (const [file, json] of examples()) assert.ok(read(file) === json, `${file} is outdated: npm run examples`);
    const types = examples().flatMap(([, json]) => JSON.parse(json).map(({ type }) => type));
    assert.deepEqual([NODES.filter((node) => !types.includes(node)), types.includes('function')], [[], false]);
  });

  it("meets the flow library's scorecard, and keeps its voices under 8 MB", () => {
    assert.ok(
      manifest.keywords.includes('node-red') &&
        manifest.license &&
        manifest['node-red'].version &&
        manifest.engines.node,
    );
    assert.ok(Object.keys(manifest.dependencies).length <= 6);
    const sizes = readdirSync(join(root, 'voices'), { recursive: true }).map(
      (file) => statSync(join(root, 'voices', file)).size,
    );
    assert.ok(sizes.reduce((a, b) => a + b) < 8_000_000);
  });
});
