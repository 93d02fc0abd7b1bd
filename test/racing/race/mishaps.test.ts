import assert from 'node:assert/strict';
import fc from 'fast-check';
import { transpondersOf } from '../../../cli/simulator/field';
import { races } from '../../../cli/simulator/heats';
import { seededRandom } from '../../../cli/simulator/random';
import { cleanUp } from '../../support/cleanup';
import { openRace } from '../../support/race';
import { check } from '../../support/track';

const LAP_SECONDS = 20;
const RACE_SECONDS = 240;
const round = (seconds) => Math.round(seconds * 1000) / 1000;

/** A clean race, and its result worked out here. Each car stops at its first crossing after the time. */
function cleanRace(seed, count, isStaggered) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, slot) => {
    const pace = LAP_SECONDS * (1 + 0.15 * random());
    const times = [round(isStaggered ? 1 + 1.5 * slot : 1 + 0.3 * slot)];
    const zero = isStaggered ? times[0] : 0;
    while (times.at(-1) - zero < RACE_SECONDS) times.push(round(times.at(-1) + pace + 0.2 * random()));
    return { transponder: String(101 + slot), times, laps: times.length - 1, total: times.at(-1) - zero };
  });
}

/** What the loop records of a car that has this mishap. */
function recorded({ transponder, times }, { kind, where, share }) {
  const at = Math.floor(where * times.length);
  const spare = `9${transponder}`;
  const inside = Math.min(at, times.length - 2);
  return {
    none: { [transponder]: times },
    swap: { [transponder]: times.slice(0, at), [spare]: times.slice(at) },
    miss: { [transponder]: times.toSpliced(at, 1) },
    missTwo: { [transponder]: times.toSpliced(at, 2) },
    false: { [transponder]: times.toSpliced(inside + 1, 0, round(times[inside] + share * LAP_SECONDS)) },
    stray: {
      [transponder]: times,
      [`8${transponder}`]: times.slice(at).map((time) => round(time + share * LAP_SECONDS)),
    },
  }[kind];
}

/** Picks the answer that a marshal who saw the race would tap. */
function truthfulAnswer(question, ...truth) {
  const items = (question.items ?? [question]).map((item) => ({
    ...item,
    answers: question.answers.filter((answer) => answer.question === item.id),
  }));
  return items.map((item) => answerTo(item, ...truth)).find(Boolean) ?? question.answers.at(-1);
}

function answerTo({ kind, transponder, answers }, cars, mishaps, isStaggered) {
  const pick = (test) => answers.find(test);
  if (kind === 'stray') return pick(({ into }) => `9${into}` === transponder);
  const slot = cars.findIndex((car) => car.transponder === transponder);
  const { times } = cars[slot];
  const mishap = mishaps[slot];
  const heard = Object.values(recorded(cars[slot], mishap)).flat();
  const missed = times.filter((time) => !heard.includes(time));
  if (kind === 'long-lap') return pick(({ parts }) => parts === missed.length + 1);
  if (kind === 'missed-finish' && missed.includes(times.at(-1))) return pick(({ parts }) => parts === missed.length);
  if (missed.includes(times[0])) return pick(({ action, laps }) => action === 'first' && laps === missed.length);
  const falseMs = 1000 * (heard.find((time) => !times.includes(time)) - (isStaggered ? times[0] : 0));
  return pick(({ action, seen }) => action === 'remove' && Math.abs(seen.endMs - falseMs) < 2);
}

describe('a race with mishaps', () => {
  const mishap = fc.record({
    kind: fc.constantFrom('none', 'none', 'swap', 'miss', 'missTwo', 'false', 'stray'),
    where: fc.oneof(
      fc.constantFrom(0, 0.99),
      fc.integer({ min: 0, max: 99 }).map((percent) => percent / 100),
    ),
    share: fc.integer({ min: 20, max: 80 }).map((percent) => percent / 100),
  });

  it("fuzz: asks before it names another winner, and with true answers has the clean race's laps and order", async function () {
    this.timeout(120_000 * Number(process.env.AMB_FUZZ_FACTOR ?? 1));
    const property = fc.asyncProperty(
      fc.nat(),
      fc.array(mishap, { minLength: 3, maxLength: 6 }),
      fc.boolean(),
      fc.constantFrom(4, 10),
      async (seed, chosen, isStaggered, minLapTime) => {
        // The field can show what a start should look like only if most of it was heard there.
        const mishaps = [...chosen, ...chosen.map(() => ({ kind: 'none', where: 0, share: 0 }))];
        const cars = cleanRace(seed, mishaps.length, isStaggered);
        const clean = cars.toSorted((a, b) => b.laps - a.laps || a.total - b.total);
        // A crossing that nobody timed is estimated, so a photo finish cannot be decided by it.
        const isClose = (car, index) =>
          car.total < RACE_SECONDS + 0.5 ||
          car.total - car.times.at(-1) + car.times.at(-2) > RACE_SECONDS - 0.5 ||
          (car.laps === clean[index - 1]?.laps && car.total - clean[index - 1].total < 0.5);
        const isEstimated = (car) => mishaps[cars.indexOf(car)]?.kind.startsWith('miss');
        fc.pre(!clean.some((car, index) => isClose(car, index) && (isEstimated(car) || isEstimated(clean[index - 1]))));

        const race = openRace({ minLapTime });
        const listed = cars.map(({ transponder }) => transponder);
        await race.command(`start time=${RACE_SECONDS} start=${isStaggered ? 'staggered' : 'gate'} drivers=${listed}`);
        race.drive(Object.assign({ 9992: [0], 9991: [900] }, ...cars.map((car, slot) => recorded(car, mishaps[slot]))));
        let report = await race.report();
        if (report.results[0].transponder !== clean[0].transponder) assert.ok(report.provisional);
        if (mishaps.every(({ kind }) => kind === 'none'))
          assert.deepEqual([report.questions, report.remarks], [[], []]);

        while (report.questions.length + report.remarks.length > 0) {
          const answer = truthfulAnswer(report.questions[0] ?? report.remarks[0], cars, mishaps, isStaggered);
          assert.doesNotMatch(await race.give({ command: 'race', ...answer }), /already/);
          report = await race.report();
        }
        const lapsOf = (rows) => rows.map(({ transponder, laps }) => `${transponder}: ${laps}`);
        assert.deepEqual(lapsOf(report.results), lapsOf(clean));
        for (const { lineMs, lapsMs, totalMs } of report.results)
          assert.equal(
            lapsMs.reduce((sum, lapMs) => sum + lapMs, lineMs),
            totalMs,
          );
      },
    );
    await check(property.afterEach(cleanUp), 150);
  });

  for (const [mishap, asked] of Object.entries({
    'wrong-transponder': 'stray,unheard',
    swap: 'stray,stopped',
    'two-transponders': 'stray',
    stray: 'stray',
    stall: '',
    'no-start': 'unheard',
    'jump-start': 'jump-start',
    carried: 'early-first',
    'missed-start': 'late-first',
    'missed-six': 'late-first',
    'missed-lap': 'long-lap',
    'missed-two': 'long-lap',
    'missed-finish': 'missed-finish',
    'half-lap': 'half-lap',
    'clock-step': 'clock',
  }))
    it(`that the simulator stages as ${mishap} notes ${asked || 'nothing'}`, async () => {
      const field = { cars: 5, seed: 3, lapSeconds: 23 };
      const race = openRace();
      await race.command(`start time=300 start=gate drivers=${transpondersOf(field)}`);
      let pulses = 0;
      let skippedMs = 0;
      for (const { transponder, atMs, skipsMs = 0 } of races(field, 300, mishap)) {
        if (transponder === 9992 && ++pulses === 2) break;
        skippedMs += skipsMs;
        race.cross(transponder, (atMs + skippedMs) / 1000);
      }
      race.cross(9991, 900);
      const { state, questions, remarks } = await race.report();
      assert.deepEqual([state, [...questions, ...remarks].map(({ kind }) => kind).join()], ['finished', asked]);
    });
});
