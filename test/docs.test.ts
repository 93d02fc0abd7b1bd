import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { COMMANDS } from '../nodes/track/commands/table';
import manifest from '../package.json';
import { root } from './support/bridge';
import { needs } from './support/needs';

const read = (path) => readFileSync(join(root, path), 'utf8');
const anchorsOf = (path) =>
  [...read(path).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe('the manual', () => {
  needs('systemd-analyze');

  it('links only to headings that exist, in files that are in the package, and leaves none of them out', () => {
    // `npm pack` would build again, under the other tests' feet.
    const within = (path) =>
      statSync(join(root, path)).isFile()
        ? path
        : readdirSync(join(root, path)).flatMap((name) => within(`${path}/${name}`));
    const packed = ['README.md', ...manifest.files.filter((path) => !path.includes('dist'))].flatMap(within);
    const reached = new Set();
    for (const page of packed.filter((path) => path.endsWith('.md')))
      for (const [, target, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)) {
        const path = target ? join(dirname(page), target) : page;
        assert.ok(
          packed.includes(path) && (!anchor || anchorsOf(path).includes(anchor)),
          `${page}: ${target}#${anchor}`,
        );
        reached.add(path);
      }
    assert.deepEqual(
      packed.filter((path) => path.startsWith('docs/') && !reached.has(path)),
      [],
    );
    assert.ok(packed.includes('systemd/lap-timer@.service'));
  });

  it('lists every command', () => {
    assert.deepEqual(
      COMMANDS.filter(({ name }) => !new RegExp(`\`/${name}\\b`).test(read('docs/commands.md'))),
      [],
    );
  });

  it('calls a driver list by that name alone, as the screens do', () => {
    const texts = (file) => (file.endsWith('.json') ? Object.values(JSON.parse(read(file))) : [read(file)]);
    const pages = readdirSync(join(root, 'docs/guide')).map((name) => `docs/guide/${name}`);
    const all = ['README.md', ...pages, 'locales/en-US/messages.json', 'locales/en-US/page.json'].flatMap(texts);
    assert.deepEqual(
      all.flatMap((text) => text.match(/.*\b(roster|register)\b.*/gi) ?? []),
      [],
    );
  });

  it('has a systemd unit that systemd accepts', () => {
    const { status, stderr } = spawnSync('systemd-analyze', ['verify', join(root, 'systemd/lap-timer@.service')], {
      encoding: 'utf8',
    });
    assert.deepEqual([status, stderr], [0, '']);
  });
});
