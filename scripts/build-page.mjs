// Bundles web/ into dist/web, compressed. All names but the page's own hold the version, so a phone may keep them.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const BUNDLED = ['preact', 'uqr'];
const LANGUAGES = { de: 'de', en: 'en-US', ja: 'ja' };
const read = (path) => readFileSync(path, 'utf8');

/** Whether a script names a text, by its whole key or by a template, which is built with `concat` for old TVs. */
function namesText(script) {
  const beginnings = [...script.matchAll(/"(\w+\.[\w.-]*)"\.concat\(/g)].map(([, beginning]) => beginning);
  return (key) => new RegExp(`[".]${key}\\b`).test(script) || beginnings.some((beginning) => key.startsWith(beginning));
}

/** Each language's texts, but only those whose key passes a test. */
function textsWhere(isWanted) {
  const inLanguage = (folder) => Object.entries(JSON.parse(read(`locales/${folder}/page.json`)));
  const wanted = (folder) => Object.fromEntries(inLanguage(folder).filter(([key]) => isWanted(key)));
  return Object.fromEntries(Object.entries(LANGUAGES).map(([language, folder]) => [language, wanted(folder)]));
}

export function buildPage() {
  // A TV of 2019 may have Chromium 53. web/tsconfig.json keeps the code to the functions that it has.
  const options = { bundle: true, minify: true, write: false, target: ['chrome53', 'safari12'], charset: 'utf8' };
  const bundle = (entry, more) => buildSync({ ...options, ...more, entryPoints: [entry] }).outputFiles[0].text;
  const banner = { js: `/*! Includes ${BUNDLED.join(' and ')}. Their licences are in licences.txt. */` };
  const script = { supported: { destructuring: true, 'for-of': true } };
  // A part is loaded when it is first opened, and gets what it shares with the page from web/state/parts.ts.
  const part = (name, entry, define) =>
    bundle(entry, {
      ...script,
      define,
      format: 'cjs',
      external: ['preact', './web/state/page.ts'],
      banner: { js: `ambPart(${JSON.stringify(name)},function(module,require){` },
      footer: { js: '});' },
    });
  const app = bundle('web/before-2017.ts', { banner }) + bundle('web/main.tsx', script);
  const meeting = part('meeting', 'web/meeting/part.ts');
  // Most texts are the desk's, and come with its script, so that a visitor's first load stays small.
  const isPublic = namesText(app + meeting);
  const deskTexts = JSON.stringify(textsWhere((key) => !isPublic(key)));
  const versioned = {
    'app-VERSION.js': app,
    'desk-VERSION.js': part('desk', 'web/desk/part.ts', { DESK_TEXTS: deskTexts }),
    'meeting-VERSION.js': meeting,
    'app-VERSION.css': bundle('web/style/index.css'),
  };
  for (const [language, texts] of Object.entries(textsWhere(isPublic)))
    versioned[`${language}-VERSION.json`] = JSON.stringify(texts);

  const version = createHash('sha256').update(JSON.stringify(versioned)).digest('hex').slice(0, 10);
  const files = {
    ...versioned,
    'index.html': read('web/index.html').replaceAll('VERSION', version),
    'icon.svg': read('web/icon.svg'),
    'licences.txt': BUNDLED.map((name) => `${name}\n\n${read(`node_modules/${name}/LICENSE`)}`).join('\n\n'),
  };
  mkdirSync('dist/web', { recursive: true });
  for (const [name, content] of Object.entries(files))
    writeFileSync(`dist/web/${name.replace('VERSION', version)}.gz`, gzipSync(content, { level: 9 }));
}
