import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { scratchFolder, setEnv } from './cleanup';

/** An ALSA configuration under which the real aplay writes to a file. */
export function fileSpeaker(output = join(scratchFolder(), 'played.raw')) {
  const config = join(scratchFolder(), 'alsa.conf');
  writeFileSync(config, `pcm.!default { type file; slave.pcm { type null }; file "|cat >> ${output}"; format raw }\n`);
  return { config, played: () => (existsSync(output) ? readFileSync(output) : Buffer.alloc(0)) };
}

/** The samples of bundled clips, one after another, read without the package's code. */
export function bundledSamples(language, words) {
  return Buffer.concat(
    words.map((word) => readFileSync(join(__dirname, '../../voices', language, `${word}.wav`)).subarray(44)),
  );
}

/** Puts Node.js scripts on PATH under the names of other programs. Each finds its folder in `folder`. */
export function standIns(scripts, { only = false } = {}) {
  const folder = scratchFolder();
  for (const [name, script] of Object.entries(scripts)) {
    const prelude = `#!${process.execPath}\nconst fs = require('fs'), folder = __dirname, args = process.argv.slice(2);\n`;
    writeFileSync(join(folder, name), prelude + script, { mode: 0o755 });
  }
  setEnv('PATH', only ? folder : folder + delimiter + process.env.PATH);
  return folder;
}
