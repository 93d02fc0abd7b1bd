import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The laps in a store's folder, read without the package's code. */
export function storedLaps(folder, subfolder = 'sessions', field = undefined) {
  const sessions = join(folder, subfolder);
  const lines = (existsSync(sessions) ? readdirSync(sessions) : []).flatMap((name) =>
    readFileSync(join(sessions, name), 'utf8').split(/[\n\0]+/),
  );
  return lines.flatMap((line) => {
    try {
      const record = field ? JSON.parse(line)[field] : JSON.parse(line);
      return record.id ? [record] : [];
    } catch {
      return [];
    }
  });
}
