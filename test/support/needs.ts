import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const captures = process.env.AMB_CAPTURES ?? join(__dirname, '../../../shared/captures');

export function findProgram(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** Skips the suite where a program, or `'captures'`, is missing. In CI that is a failure instead. */
export function needs(...things) {
  before(function () {
    const missing = things.filter((thing) =>
      thing === 'captures' ? !existsSync(join(captures, 'karts.hex')) : !findProgram(thing),
    );
    if (missing.length === 0) return;
    const message = `"${this.test.parent.title}" needs ${missing.join(', ')} (see docs/development.md)`;
    if (process.env.CI) throw new Error(message);
    console.log(`    skipped: ${message}`);
    this.skip();
  });
}
