import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The laps in a store's folder, read without the package's code. */
export function storedLaps(folder) {
  const sessions = join(folder, 'sessions');
  const lines = (existsSync(sessions) ? readdirSync(sessions) : []).flatMap((name) =>
    readFileSync(join(sessions, name), 'utf8').split(/[\n\0]+/),
  );
  return lines.flatMap((line) => {
    try {
      const record = JSON.parse(line);
      return record.id ? [record] : [];
    } catch {
      return [];
    }
  });
}
