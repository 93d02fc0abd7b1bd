import assert from 'node:assert/strict';
import fc from 'fast-check';
import { lapsAsJson } from '../../nodes/http/routes/lap-lists';
import { check } from '../support/track';
import { openClub } from '../support/whole-club';

// Drives a whole club with random commands, crossings and restarts. After every step it checks that:
// 1. A race, its meeting and its laps name the same driver.
// 2. No struck or doubted lap is anybody's best.
// 3. A command that answers ERR has changed nothing, and one that answers OK has done what it says.
// 4. An undo that answers OK brings back every public answer.
// 5. A restart changes no public answer.
// 6. A change of the date changes no result.
// 7. A finished race or meeting changes only by a correction of it, of one of its laps, or of a name.
// 8. A running meeting can start its next race, or says what the director has to do first.

const CARS = ['11', '22', '33', '44', '55'];
const NAMES = ['Ann', 'Anne', 'Ben', 'Cleo', 'Dora'];
const PLAN = '/meeting plan time=60 start=gate finalstart=gate first=line countdown=0';
const QUICK_LAP = 20;
const DAY_MS = 86_400_000;

const car = fc.constantFrom(...CARS);
const name = fc.constantFrom(...NAMES);
const small = fc.integer({ min: 1, max: 3 });
/** `touches` says what a command may change of races and meetings that are over. A later command gets a line here. */
const command = (touches, parts, line) =>
  fc.record({
    kind: fc.constant('command'),
    touches: fc.constant(touches),
    line: fc.tuple(...parts).map(line),
    isUndone: fc.boolean(),
  });
const naming = fc.oneof(
  command('names', [car, name], ([transponder, driver]) => `/name ${transponder} ${driver}`),
  command('names', [name, name], ([from, to]) => `/rename ${from} -> ${to}`),
  command('names', [name], ([driver]) => `/forget ${driver}`),
  command('nothing', [car, name], ([transponder, driver]) => `/handover ${transponder} ${driver}`),
  command('names', [car], ([transponder]) => `/split ${transponder}`),
  command('names', [car, name, name, small], ([transponder, driver, borrower, member]) => ({
    command: 'roster',
    drivers: [
      { transponder, name: driver, spoken: '', class: '', member: String(member) },
      { transponder: '', name: borrower, spoken: '', class: '' },
    ],
  })),
  command('nothing', [small], ([number]) => `/session Part ${number}`),
);
const judging = command(
  'bests',
  [fc.constantFrom('strike', 'strike', 'unstrike', 'confirm'), car, fc.integer({ min: 1, max: 6 })],
  (words) => `/${words.join(' ')}`,
);
const correcting = fc.oneof(
  command('race', [car, car, small], ([own, other, race]) => `/race driver ${own} ${other} race=${race}`),
  command('race', [car, car, small], ([own, other, race]) => `/race merge ${own} ${other} race=${race}`),
  command('race', [car, small], ([own, race]) => `/race penalty ${own} seconds=2 race=${race}`),
  command('race', [car, small, small], ([own, lap, race]) => `/race remove ${own} ${lap} race=${race}`),
  command(
    'race',
    [car, small, small],
    ([own, count, race]) => `/race count ${own} ${count} 7${count}.${own}${race} race=${race}`,
  ),
  command('race', [car, small], ([own, race]) => `/race missed ${own} race=${race}`),
  command('race', [small], ([race]) => `/race undo race=${race}`),
);
const directing = fc.oneof(
  command(
    'nothing',
    [small, fc.constantFrom('points', 'lap'), small],
    ([rounds, rank, heat]) => `${PLAN} rounds=${rounds} rank=${rank} heat=${heat + 1}`,
  ),
  command('nothing', [fc.constantFrom('enter', 'withdraw'), car], (words) => `/meeting ${words.join(' ')}`),
  command('nothing', [fc.constantFrom('end', 'finals', 'rounds 2')], ([words]) => `/meeting ${words}`),
  command('nothing', [small], ([bump]) => `/meeting plan bump=${bump} legs=2 lowerlegs=1`),
  command('nothing', [car], ([own]) => `/meeting move ${own} final=A`),
  command('meeting', [car, small], ([own, place]) => `/meeting place ${own} ${place}`),
  command('meeting', [small], ([number]) => `/meeting name Cup ${number}`),
  command('meeting', [], () => '/meeting reopen'),
);
const scoring = fc.oneof(
  command('nothing', [small], ([count]) => `/season start name=Cup count=${count} qualifying=1`),
  command(
    'nothing',
    [small, fc.constantFrom('wins', 'shared')],
    ([points, ties]) => `/season plan points=${points + 2},2 ties=${ties}`,
  ),
  command('nothing', [fc.constantFrom('add', 'remove'), small], (words) => `/season ${words.join(' ')}`),
  command(
    'nothing',
    [car, small, fc.constantFrom('0 keep=yes', '50', 'none')],
    ([own, round, points]) => `/season score ${own} round=${round} points=${points}`,
  ),
  command('nothing', [], () => '/season end'),
);
/** In a race, the first car may stay away while the `stranger` drives. */
const racing = (kind) => fc.record({ kind: fc.constant(kind), stranger: fc.option(car, { freq: 2 }) });
const step = fc.oneof(
  { weight: 3, arbitrary: naming },
  { weight: 2, arbitrary: judging },
  { weight: 3, arbitrary: correcting },
  { weight: 2, arbitrary: directing },
  { weight: 2, arbitrary: scoring },
  { weight: 4, arbitrary: racing('next') },
  { weight: 1, arbitrary: racing('open') },
  {
    weight: 1,
    arbitrary: fc.record({ kind: fc.constant('date'), days: fc.constantFrom(-7, 2, 7), isByHand: fc.boolean() }),
  },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant('restart'), isRaceNodeFirst: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant('practice'), restHours: fc.constantFrom(0, 0, 24) }) },
);

const without = (value, ...keys) =>
  JSON.parse(JSON.stringify(value ?? null, (key, each) => (keys.includes(key) ? undefined : each)));
const NAME_FIELDS = ['driver', 'driverId', 'class', 'carNumber'];
const DATE_FIELDS = ['local', 'session', 'at', 'endsAt'];

/** Every public answer, but for when races to come are expected. */
async function answersOf(club) {
  const races = [];
  for (let id = 1; id <= (club.nodes.office.races.lastId() ?? 0); id++) races.push(await club.race(id));
  const meetings = [];
  for (const { id } of await club.nodes.office.meetings.list()) meetings[id] = await club.meeting(id);
  const register = club.nodes.club.drivers.rows();
  const answers = {
    races,
    meetings,
    seasons: await Promise.all(club.nodes.office.seasons.list().map(({ id }) => club.season(id))),
    last: (await club.meeting())?.id,
    laps: await club.laps(),
    board: club.board().sort(),
    records: club.records(),
    register,
  };
  return without(answers, 'at', 'endsAt');
}

/** Each run in a meeting's rankings, with the row of the race that it was driven in. No two totals are alike. */
function runsOf({ meetings, races }) {
  const rows = races.flatMap(({ results }) => results);
  return meetings
    .flatMap((meeting) => meeting?.classes ?? [])
    .flatMap(({ qualifying, overall }) => [...qualifying, ...overall])
    .flatMap((entry) => entry.runs.flatMap(({ run }) => (run?.laps ? { entry, run } : [])))
    .map((each) => ({ ...each, row: rows.find(({ totalMs }) => totalMs === each.run.totalMs) }));
}

function assertOneDriver(answers, startsUs) {
  for (const { id, results } of answers.races) {
    for (const { driver, lapsMs } of results) {
      const isOfRace = ({ decoderTimeUs }) => decoderTimeUs > startsUs[id] && decoderTimeUs < startsUs[id] + 100e6;
      for (const lap of answers.laps.filter((each) => isOfRace(each) && lapsMs.includes(each.lapTimeMs)))
        assert.equal(lap.driver, driver, `1: race ${id} and its lap name different drivers`);
    }
  }
  for (const { entry, row } of runsOf(answers))
    assert.equal(entry.driver, row.driver, '1: a meeting and its race name different drivers');
}

/** A season has the places that its meetings have, under the same names, and its totals add up. */
function assertSeasonsFollow({ seasons, meetings }) {
  for (const { rounds, classes } of seasons) {
    for (const row of classes.flatMap(({ table }) => table)) {
      assert.equal(
        row.points,
        row.rounds.reduce((sum, { points, counts }) => sum + (counts ? points : 0), 0),
      );
      for (const [index, { place, isByHand }] of row.rounds.entries()) {
        if (place === undefined || isByHand) continue;
        const overall = meetings[rounds[index].meeting].classes.flatMap((own) => own.overall);
        assert.ok(
          overall.some((each) => each.place === place && each.driver === row.driver),
          '1: a season and its meeting name different drivers',
        );
      }
    }
  }
}

function assertNoVoidBest(answers) {
  const bestsMs = [
    ...answers.races.flatMap(({ results }) => results.map(({ bestMs }) => bestMs)),
    ...runsOf(answers).map(({ run }) => run.bestMs),
    ...[...answers.board, ...answers.records].map((row) => Number(row.split(' ').at(-1))),
  ];
  for (const { struck, doubt, lapTimeMs } of answers.laps)
    assert.ok(!(struck || doubt) || !bestsMs.includes(lapTimeMs), '2: a struck or doubted lap is a best');
}

/** A copy that has followed the fifth output has what `/amb/laps` has, for each session that the timer has run since its start. */
async function assertCopyIsRight({ copy, nodes: { club } }, sessionFiles) {
  for (const session of club.sessions().filter(({ file }) => sessionFiles.has(file))) {
    const listed = JSON.parse(String((await lapsAsJson(club, session, { parameters: {} })).payload));
    const kept = [...copy.values()].filter((lap) => lap.session === session.label && !lap.struck);
    assert.deepEqual(without(kept, 'struck'), listed, 'a copy of the laps has gone wrong');
  }
}

function assertAsReplied(line, reply, before, after) {
  const [, rounds] = /^\/meeting (?:plan .*rounds=|rounds )(\d)/.exec(line) ?? [];
  if (rounds) {
    const meeting = after.meetings[after.last];
    assert.equal(meeting.classes[0].rounds, Number(rounds), '3: the rounds are not as replied');
    const hasHadFinal = before.meetings[after.last]?.races.some(
      ({ label, state }) => label.stage === 'final' && state === 'finished',
    );
    const hasHeats = ({ races }) => races.some(({ label, state }) => label.stage === 'round' && state === 'waiting');
    assert.ok(
      !hasHadFinal || hasHeats(before.meetings[after.last]) || !hasHeats(meeting),
      '3: qualifying is open after a final',
    );
  }
  const [, driver, transponder] = /^correction \d+ of race \d+: ([A-Z]\w+) drove (\d+)/.exec(reply) ?? [];
  const results = after.races[Number(line.at(-1)) - 1]?.results;
  if (driver)
    assert.ok(
      results.some((row) => row.driver === driver),
      `3: ${driver} did not drive ${transponder}`,
    );
}

function assertFinishedStand({ touches, line }, before, after) {
  // The first lap after a restart may show that a correction of the date holds for these too.
  const free = [...DATE_FIELDS, ...({ names: NAME_FIELDS, bests: ['bestMs'] }[touches] ?? [])];
  for (const [index, race] of before.races.entries()) {
    // Another heat of its round may turn a remark into a question, or back.
    const asked = race.label ? ['questions', 'remarks', 'questionCount', 'remarkCount', 'provisional'] : [];
    const [now, then] = [after.races[index], race].map((each) => without(each, ...free, ...asked));
    if (touches !== 'race' || !line.endsWith(`race=${race.id}`))
      assert.deepEqual(now, then, `7: race ${race.id} has changed`);
  }
  if (touches !== 'nothing') return;
  for (const season of before.seasons.filter(({ state }) => state === 'ended'))
    assert.deepEqual(
      without(
        after.seasons.find(({ id }) => id === season.id),
        ...free,
      ),
      without(season, ...free),
      `7: season ${season.id} has changed`,
    );
  for (const meeting of before.meetings.filter((each) => each?.state === 'ended'))
    assert.deepEqual(
      without(after.meetings[meeting.id], ...free),
      without(meeting, ...free),
      `7: meeting ${meeting.id} has changed`,
    );
}

/** Carries out the steps, and remembers as much of them as the checks need. */
class ClubNight {
  club = openClub();
  /** By a race's id, the time of its start on the decoder's clock. */
  startsUs = [];
  private lapCount = 0;

  /** No two laps have the same time, so that a time tells its lap. One lap of the night is so quick that it is doubted. */
  crossings(cars) {
    const nextLap = () => (++this.lapCount === QUICK_LAP ? 15 : 20 + ((this.lapCount * 37) % 3001) / 1000);
    const ofCar = () => {
      const times = [1];
      for (let lap = 0; lap < 3; lap++) times.push(times.at(-1) + nextLap());
      return times;
    };
    return Object.fromEntries(cars.map((each) => [each, ofCar()]));
  }

  async command(wanted, before) {
    const { club } = this;
    const done = await club.say(wanted.line).catch((error) => assert.ok(error.key, error));
    const after = await answersOf(club);
    if (!done) return assert.deepEqual(after, before, '3: a refused command has changed something');
    if (typeof wanted.line === 'string') assertAsReplied(wanted.line, done.reply, before, after);
    assertFinishedStand(wanted, before, after);
    if (!wanted.isUndone || !done.undo) return;
    const undone = await club.say(done.undo).catch((error) => assert.ok(error.key, error));
    assert.deepEqual(await answersOf(club), undone ? before : after, '4: an undo has not brought everything back');
  }

  async race(line, stranger, before) {
    const fieldOf = (listed) => (listed.length > 0 ? listed : CARS.slice(0, 3));
    const cars = (listed) =>
      this.crossings([...new Set(stranger ? [stranger, ...fieldOf(listed).slice(1)] : fieldOf(listed))]);
    const startUs = await this.club.run(line, cars);
    this.startsUs[before.races.length + 1] = startUs;
    assertFinishedStand({ touches: 'nothing' }, before, await answersOf(this.club));
  }

  open({ stranger }, before) {
    return this.race('/race start', stranger, before);
  }

  async next({ stranger }, before) {
    const meeting = before.meetings[before.last];
    await this.race('/meeting next', stranger, before).catch((error) => {
      if (!error.key) throw error;
      if (meeting?.state !== 'running' || !meeting.next) return;
      // Two drivers cannot race with one transponder, and the marshal is told which it is.
      const { grid } = meeting.races.find(({ state }) => state === 'waiting');
      const drivers = meeting.classes[0].entries
        .filter(({ entry }) => grid.includes(entry))
        .map(({ driver, transponder }) => driver ?? transponder);
      const isRightlyRefused = error.key === 'meeting.sharedTransponder' && new Set(drivers).size === drivers.length;
      assert.ok(isRightlyRefused, `8: the next race cannot start: ${error.message}`);
    });
  }

  async date({ days, isByHand }, before) {
    const { club } = this;
    if (isByHand) await club.say(`/date ${new Date(club.nodes.club.clock.now() + days * DAY_MS).toISOString()}`);
    else await club.stepHostDate(days * DAY_MS);
    const resultsIn = ({ races, meetings, seasons }) => without({ races, meetings, seasons }, ...DATE_FIELDS);
    assert.deepEqual(resultsIn(await answersOf(club)), resultsIn(before), '6: the date has changed a result');
  }

  async restart({ isRaceNodeFirst }, before) {
    await this.club.restart({ isRaceNodeFirst });
    assert.deepEqual(await answersOf(this.club), before, '5: a restart has changed an answer');
  }

  practice({ restHours }) {
    this.club.wait(120 + restHours * 3600);
    return this.club.drive(this.crossings(CARS));
  }
}

describe('a whole club', function () {
  this.timeout(120_000 * Number(process.env.AMB_FUZZ_FACTOR ?? 1));

  it('fuzz: has one answer to who drove, which lap counts and what day it is', () =>
    check(
      fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 30, size: 'max' }), async (steps) => {
        const night = new ClubNight();
        const { club } = night;
        try {
          await club.say('/name 11 Ann', '/name 22 Ben', '/name 33 Cleo', '/name 44 Anne');
          await night.practice({ restHours: 0 });
          await club.say('/season start name=Winter', `${PLAN} rounds=1 heat=3`);
          const running = new Set([club.nodes.club.currentSession().file]);
          let answers = await answersOf(club);
          for (const each of steps) {
            await night[each.kind](each, answers);
            answers = await answersOf(club);
            assertOneDriver(answers, night.startsUs);
            assertNoVoidBest(answers);
            assertSeasonsFollow(answers);
            if (each.kind === 'restart') running.clear();
            running.add(club.nodes.club.currentSession().file);
            await assertCopyIsRight(club, running);
          }
          assert.deepEqual(club.warnings, []);
        } finally {
          await club.close();
        }
      }),
      25,
    ));
});
