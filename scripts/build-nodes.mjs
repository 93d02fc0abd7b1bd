// Bundles all nodes into one file, which takes several MB less memory than their 400 modules. The file that
// package.json names for each node then only points into it. The other compiled modules stay for the command line.
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { build } from 'esbuild';

/** It lies as deep as base/package-root.js, which finds the package from there. */
const BUNDLE = 'dist/nodes/bundle/nodes.js';
/** The nodes use only a small part of these libraries. */
const BUNDLED = ['csv-parse', 'fflate', 'valibot'];

function licenceOf(library) {
  const file = readdirSync(`node_modules/${library}`).find((name) => name.startsWith('LICENSE'));
  return `/*! Includes ${library}.\n${readFileSync(`node_modules/${library}/${file}`, 'utf8')}*/`;
}

/** One wide character in a pattern would make V8 keep the whole source at two bytes a character. */
function inAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** With `export =`, esbuild would wrap every module that a node imports, and leave nothing of it out. */
const asModules = {
  name: 'as-modules',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/^export = /m, 'export default '),
      loader: 'ts',
    })),
};

export async function bundleNodes(manifest) {
  const { nodes, plugins } = manifest['node-red'];
  const entries = Object.entries({ ...nodes, ...plugins });
  const sourceOf = (path) => path.replace(/^dist(.*)\.js$/, '.$1.ts');
  const contents = entries
    .map(([name, path]) => `export { default as '${name}' } from '${sourceOf(path)}';`)
    .join('\n');
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    write: false,
    bundle: true,
    plugins: [asModules],
    platform: 'node',
    target: 'node20',
    // The texts are in dist/locales, at the same path from the bundle as from base/texts.ts.
    external: ['../../locales/*', ...Object.keys(manifest.dependencies).filter((name) => !BUNDLED.includes(name))],
    banner: { js: BUNDLED.map(licenceOf).join('\n') },
    minify: true,
    lineLimit: 200,
  });
  mkdirSync(posix.dirname(BUNDLE));
  writeFileSync(BUNDLE, inAscii(outputFiles[0].text));
  for (const [name, path] of entries)
    writeFileSync(path, `module.exports = require('./${posix.relative(posix.dirname(path), BUNDLE)}')['${name}'];\n`);
}
