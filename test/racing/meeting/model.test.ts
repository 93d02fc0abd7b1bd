import assert from 'node:assert/strict';
import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Problem } from '../../../nodes/base/texts';
import { cleanUp, scratchFolder } from '../../support/cleanup';
import { openMeeting } from '../../support/meeting';
import { check } from '../../support/track';

const assertNoneTwice = (list, message) => assert.deepEqual([...new Set(list)], list, message);
const runsIn = ({ label }, own) => [label.class, ...(label.with ?? [])].includes(own.class);

function assertNobodyInTwoPlaces({ races, classes }) {
  const cars = new Map(classes.flatMap(({ entries }) => entries.map(({ entry, transponder }) => [entry, transponder])));
  const carsOf = (entries) => entries.flatMap((entry) => cars.get(entry) ?? []);
  assert.ok(races.filter(({ state }) => state === 'running').length <= 1);
  for (const { name, grid, marshals } of races)
    assertNoneTwice([...carsOf(grid), ...new Set(carsOf(marshals))], `somebody has two places in ${name}`);
}

function assertRankedOnce({ class: name, entries, qualifying, overall, isComplete }) {
  for (const rows of [qualifying, overall])
    assertNoneTwice(
      rows.map(({ entry }) => entry),
      `${name} ranks somebody twice`,
    );
  for (const rows of [qualifying, isComplete ? overall : []].filter(({ length }) => length > 0)) {
    const unranked = entries.filter(({ entry }) => !rows.some((row) => row.entry === entry));
    assert.deepEqual(unranked, [], `${name} does not rank everybody`);
    const isInOrder = rows.every(({ place }, index) => place === index + 1 || place === rows[index - 1]?.place);
    assert.ok(isInOrder, `${name} has the places ${rows.map(({ place }) => place)}`);
  }
}

describe('a meeting under random commands', () => {
  it('fuzz: gives every entrant one place in each of their rounds and loses no finished race, whatever is edited or cut off', async function () {
    this.timeout(120_000 * Number(process.env.AMB_FUZZ_FACTOR ?? 1));
    const kinds = [
      'run',
      'run',
      'run',
      'run',
      'enter',
      'withdraw',
      'heat',
      'slot',
      'final',
      'skip',
      'rerun',
      'order',
      'rounds',
      'finals',
      'undo',
      'abandon',
      'kill',
      'tear',
      'bump',
      'legs',
      'size',
      'share',
      'place',
      'disqualify',
      'night',
    ];
    const step = fc.tuple(
      fc.constantFrom(...kinds),
      fc.integer({ min: 1, max: 9 }),
      fc.integer({ min: 1, max: 3 }),
      fc.constantFrom('A', 'A', 'B', 'C'),
    );
    const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 30 }), async (steps) => {
      const folder = scratchFolder();
      const clock = { seconds: 0 };
      let meeting = openMeeting({ folder, clock });
      await meeting.plan('A', [1, 2, 3, 4, 5], 'rounds=2 heat=3 bump=1');
      await meeting.plan('B', [5, 6, 7], 'rounds=3 heat=2 legs=2');
      await meeting.plan('C', [8, 9], 'rounds=1');
      await meeting.command('plan class=C with=A');
      const finished = new Set();
      const undos = [];
      /** These were in the meeting from its beginning, and have never been withdrawn or moved. */
      const steady = { A: new Set(['1', '2', '3', '4', '5']), B: new Set(['5', '6', '7']), C: new Set() };
      const attempt = (line) =>
        meeting.give(line).then(
          () => meeting.give.lastUndo && undos.push(meeting.give.lastUndo),
          (error) => assert.ok(error instanceof Problem && error.key !== 'unexpected', error.stack),
        );
      /** The power goes. With `bytes`, the last line of the meeting's file was only partly written. */
      const kill = async (bytes = 0) => {
        await meeting.close();
        const file = join(
          folder,
          readdirSync(folder).find((name) => name.startsWith('meeting')),
        );
        truncateSync(file, statSync(file).size - bytes);
        meeting = await meeting.restart();
      };

      for (const [kind, car, number, name] of steps) {
        const before = await meeting.report();
        const race = before.races[(car * number) % before.races.length];
        if (kind === 'withdraw' || kind === 'heat') steady[name].delete(String(car));
        if (kind === 'rerun') finished.delete(race?.race);
        if (kind === 'run' && before.next) await meeting.runNext();
        else if (kind === 'night') {
          for (let left = car; left > 0 && (await meeting.report()).next; left--)
            await meeting.runNext((each) => 20 + ((each * left) % 11) / 10);
        } else if (kind === 'disqualify') await attempt(`/race disqualify ${car}`);
        else if (kind === 'kill') await kill();
        else if (kind === 'tear') {
          await meeting.command(`auto ${3000 + finished.size + undos.length}`);
          await kill(5);
        } else if (kind === 'abandon' && before.next) {
          await meeting.command('next');
          if (number === 1) await kill();
          await meeting.give('/race abandon');
        } else {
          const lines = {
            enter: `enter ${car} class=${name}`,
            withdraw: `withdraw ${car} class=${name}`,
            heat: `move ${car} class=${name} heat=${number}`,
            slot: `move ${car} class=${name} slot=${number}`,
            final: `move ${car} class=${name} final=${number}`,
            skip: `skip ${race?.key}`,
            rerun: `rerun ${race?.key}`,
            order: `order ${race?.key} before=${before.races.find(({ state }) => state === 'waiting')?.key}`,
            rounds: `rounds ${number} class=${name}`,
            finals: `finals class=${name}`,
            bump: `plan class=${name} bump=${number - 1}`,
            legs: `plan class=${name} legs=${number} lowerlegs=${1 + (car % 2)}`,
            size: `plan class=${name} heat=${number + 1}`,
            share: `plan class=${name} with=${['none', 'A', 'B'][number - 1]}`,
            place: `place ${car} ${number} class=${name}`,
          };
          if (lines[kind]) await attempt(`/meeting ${lines[kind]}`);
          if (kind === 'undo' && undos.length > 0) await attempt(undos[car % undos.length]);
        }

        const { races, classes } = await meeting.report();
        assertNobodyInTwoPlaces({ races, classes });
        const listed = races.filter(({ state }) => state === 'finished').map((each) => each.race);
        assert.deepEqual(
          [...finished].filter((id) => !listed.includes(id)),
          [],
        );
        for (const id of listed) finished.add(id);
        for (const own of classes) {
          assertRankedOnce(own);
          const ofClass = races.filter((each) => runsIn(each, own));
          const turns = new Set(ofClass.map(({ label }) => label.round ?? -label.leg));
          for (const turn of turns) {
            const places = ofClass
              .filter(({ label }) => (label.round ?? -label.leg) === turn)
              .flatMap(({ grid, risers }) => grid.filter((entry) => !risers.includes(entry)));
            assert.equal(new Set(places).size, places.length);
            const isUntouched = ofClass.every(({ label, state }) => state === 'waiting' || (label.round ?? 99) < turn);
            const due = own.entries.filter(
              ({ transponder }) =>
                (turn > 0 && steady[own.class].has(transponder)) || (isUntouched && turn === own.rounds),
            );
            assert.deepEqual(
              due.filter(({ entry }) => !places.includes(entry)),
              [],
            );
          }
        }
      }
      await meeting.command('end');
      for (const own of (await meeting.report()).classes) assertRankedOnce(own);
    });
    await check(property.afterEach(cleanUp), 40);
  });
});
