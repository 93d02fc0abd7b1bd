import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from './collector';
import { captures } from './needs';

export const realRaces = () => JSON.parse(readFileSync(join(captures, 'races.json'), 'utf8'));

/** A race's crossings in the order of time. Car `place` has the transponder `base + place`. */
export function crossingsOf({ cars }, { base = 0, startOf = () => 0 } = {}) {
  return cars
    .flatMap(({ lapsMs }, car) => {
      let atMs = startOf(car) ?? 0;
      const first = startOf(car) === null ? [] : [0];
      return [...first, ...lapsMs].map((lapMs) => ({ transponder: base + car + 1, atMs: (atMs += lapMs) }));
    })
    .sort((a, b) => a.atMs - b.atMs);
}

/** A car's crossings in seconds: the first, and then so many laps of one length. */
export const laps = (first, lapSeconds, count) =>
  Array.from({ length: count + 1 }, (_, lap) => Math.round((first + lap * lapSeconds) * 1000) / 1000);

export const rowsOf = ({ results }) =>
  results.map(({ place, transponder, laps, totalMs }) => `${place}. ${transponder}: ${laps}/${totalMs / 1000}`);

export const askedIn = ({ questions }) => questions.map(({ kind, transponder }) => `${kind} ${transponder}`);

/** Runs races in a club's flow. Times are in seconds from the last start. */
export function raceDirector(club) {
  let zeroMs = 0;
  const race = (query = '') => club.bridge.get(`/amb/race${query}`);
  const say = async (command) => {
    const { reply, undo } = await club.command(command);
    assert.match(reply, /^OK/, JSON.stringify(command));
    return undo;
  };
  /** Resolves when the timer has had every crossing so far, as shown by a transponder that it ignores in races. */
  const heard = async (atMs) => {
    club.cross(9991, atMs);
    await eventually(async () => (await club.bridge.get('/amb/health')).decoder.counters.passings >= club.passings);
    await say('/ambip');
  };
  const drive = async (cars) => {
    const crossings = Object.entries(cars).flatMap(([car, times]) => times.map((time) => [Number(car), time]));
    for (const [car, time] of crossings.sort((a, b) => a[1] - b[1])) club.cross(car, zeroMs + Math.round(time * 1000));
    await heard(club.atMs);
    return race();
  };
  /** Makes the next crossings count from a moment well after the last one. */
  const moveOn = (byMs = 200_000) => (zeroMs = club.atMs + Math.round(byMs));
  return {
    race,
    say,
    drive,
    moveOn,
    /** Starts a race, from a gate unless the options say otherwise, and drives it as far as the crossings go. */
    async run(options, cars) {
      await say(`/race start start=gate countdown=0 ${options}`);
      moveOn();
      return drive({ 9992: [0], ...cars });
    },
    /** Lets the decoder's clock pass the grace. */
    async end() {
      await heard(club.atMs + 400_000);
      return eventually(async () => {
        const report = await race();
        return report.state === 'finished' && report;
      });
    },
    /** Taps the answer that has these fields, on the first question that has one. */
    async answer(fields) {
      const answers = (await race()).questions.flatMap((question) => question.answers);
      const answer = answers.find((each) => Object.entries(fields).every(([name, value]) => each[name] === value));
      assert.ok(answer, `${JSON.stringify(fields)} is not among ${JSON.stringify(answers)}`);
      await say({ command: 'race', ...answer });
      return race();
    },
  };
}
