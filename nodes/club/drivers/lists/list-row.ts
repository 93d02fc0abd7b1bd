import * as v from 'valibot';
import { readText } from '../../../base/names';
import { Problem, asProblem } from '../../../base/texts';
import { readTransponder, transponderKey } from '../../../base/transponders';

export const MAX_DRIVERS = 20_000;

/** A blank text is one that was not given. */
export const driverSchema = v.object({
  transponder: v.pipe(v.union([v.string(), v.number()]), v.transform(String)),
  name: v.optional(v.string(), ''),
  spoken: v.optional(v.string(), ''),
  class: v.optional(v.string(), ''),
});
export type Driver = v.InferOutput<typeof driverSchema>;

export function atLine(line: number, cause: unknown): Problem {
  return new Problem('roster.line', { line, cause: asProblem(cause) });
}

function readDriver({ transponder, name, spoken, class: className }: Driver): Driver {
  return {
    transponder: readTransponder(transponder),
    name: readText(name),
    spoken: readText(spoken),
    class: readText(className),
  };
}

const differ = (a: string, b: string): boolean => a !== '' && b !== '' && a.toLowerCase() !== b.toLowerCase();

/** Checks rows as typed, each with its line number. A transponder that is listed with two names gets neither. */
export function collectDrivers(
  rows: Iterable<[line: number, typed: Driver]>,
  note: (problem: Problem) => void,
): Driver[] {
  const found = new Map<string, { line: number; driver: Driver; isContested?: true }>();
  for (const [line, typed] of rows) {
    let driver: Driver;
    try {
      driver = readDriver(typed);
    } catch (error) {
      note(atLine(line, error));
      continue;
    }
    const { transponder } = driver;
    const earlier = found.get(transponderKey(transponder));
    if (!earlier) {
      if (found.set(transponderKey(transponder), { line, driver }).size > MAX_DRIVERS)
        throw new Problem('roster.tooMany', { max: MAX_DRIVERS });
    } else if (differ(earlier.driver.name, driver.name)) {
      earlier.isContested = true;
      note(new Problem('roster.twice', { transponder, first: earlier.line, second: line }));
    } else {
      const kept = earlier.driver;
      if (differ(kept.class, driver.class))
        note(atLine(line, new Problem('roster.twoClasses', { transponder, kept: kept.class, other: driver.class })));
      for (const field of ['name', 'spoken', 'class'] as const) kept[field] ||= driver[field];
    }
  }
  return [...found.values()].flatMap(({ driver, isContested }) => (isContested ? [] : driver));
}
