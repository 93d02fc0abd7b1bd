import * as v from 'valibot';
import { Problem, asProblem, oneLine } from '../shared/texts';
import { readTransponder } from './transponder';

export const MAX_DRIVERS = 20_000;
const MAX_TEXT_LENGTH = 80;

/** A blank text is one that was not given. */
export const driverSchema = v.object({
  transponder: v.pipe(v.union([v.string(), v.number()]), v.transform(String)),
  name: v.optional(v.string(), ''),
  spoken: v.optional(v.string(), ''),
  class: v.optional(v.string(), ''),
});
export type Driver = v.InferOutput<typeof driverSchema>;

export function readText(typed: string): string {
  const value = oneLine(typed)
    .normalize('NFC')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[^\S\u3000]+/g, ' ')
    .trim();
  if (value.length > MAX_TEXT_LENGTH) throw new Problem('roster.longText', { max: MAX_TEXT_LENGTH });
  return value;
}

export function atLine(line: number, cause: unknown): Problem {
  return new Problem('roster.line', { line, cause: asProblem(cause) });
}

/** Checks rows as typed, each with its line number. The same row twice is no contradiction. */
export function collectDrivers(rows: Iterable<[line: number, typed: Driver]>): Driver[] {
  const found = new Map<string, { line: number; driver: Driver }>();
  for (const [line, typed] of rows) {
    try {
      const driver = {
        transponder: readTransponder(typed.transponder),
        name: readText(typed.name),
        spoken: readText(typed.spoken),
        class: readText(typed.class),
      };
      const earlier = found.get(driver.transponder) ?? { line, driver };
      if (JSON.stringify(earlier.driver) !== JSON.stringify(driver))
        throw new Problem('roster.twice', { transponder: driver.transponder, line: earlier.line });
      if (found.set(driver.transponder, earlier).size > MAX_DRIVERS)
        throw new Problem('roster.tooMany', { max: MAX_DRIVERS });
    } catch (error) {
      throw atLine(line, error);
    }
  }
  return [...found.values()].map(({ driver }) => driver);
}
