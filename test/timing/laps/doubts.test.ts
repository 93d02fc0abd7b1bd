import assert from 'node:assert/strict';
import { LapPairer } from '../../../nodes/timing/laps/pairer';
import { readPairSettings } from '../../../nodes/timing/laps/settings';
import { needs } from '../../support/needs';
import { crossingsOf, realRaces } from '../../support/races';
import { openTrack } from '../../support/session';
import { passing } from '../../support/track';

function newPairer(config = {}) {
  const pairer = new LapPairer();
  pairer.configure(readPairSettings(config));
  return pairer;
}

/** The outcomes of reads that come these many seconds apart, without those that only came too soon. */
function outcomes(gaps, config = {}, pairer = newPairer(config)) {
  let at = 0;
  return [0, ...gaps]
    .map((gap) => pairer.add(passing((at += gap))))
    .map(({ lap, reason }) => reason ?? `${lap.lapTimeMs / 1000}${lap.doubt ? ` ${lap.doubt}` : ''}`)
    .filter((outcome) => !['first', 'too-short'].includes(outcome));
}
const times = (count, ...gaps) => Array(count).fill(gaps).flat();

describe('a lap with reads inside it', () => {
  for (const [what, gaps, expected, config] of [
    ['two laps', [17, 18], ['35 joined']],
    ['three laps', [8, 8, 9], ['25 joined']],
    ['two laps, each read twice', [0.4, 16.6, 1.5, 16.5], ['35 joined']],
    ['a quick lap and a crash, once the pace is known', [17, 18, 17, 45], ['35 joined', '62 joined']],
    ['a double read', times(2, 2.767, 20.233), ['23', '23']],
    ['a stray read each lap', times(3, 7, 16), ['23', '23', '23']],
    ['a crash before the usual stray read', [7, 16, 7, 16, 15, 16], ['23', '23', '31']],
    ['a read at half distance, with the rule off', times(2, 11, 12), ['23', '23'], { doubtJoined: false }],
    ['double reads on a tiny track', times(3, 1.2, 3.3), ['4.5', '4.5', '4.5'], { minLapTime: 3 }],
  ])
    it(`is told as ${what}`, () => assert.deepEqual(outcomes(gaps, config), expected));

  for (const gap of [0.25, 1, 2, 4, 5, 6]) {
    it(`is no lap for a car that is parked and read every ${gap} s`, () => {
      const found = outcomes([24, ...times(120 / gap, gap), 26]);
      assert.deepEqual([...new Set(found)], ['24', 'parked', '26']);
    });
  }

  it('leads to advice by the second joined lap, until the shortest lap fits', () => {
    const pairer = newPairer();
    outcomes([17, 18, 16, 19], {}, pairer);
    assert.deepEqual(pairer.advice, { shortestLap: 20, suggested: 12 });
    pairer.configure(readPairSettings({ minLapTime: 12 }));
    assert.equal(pairer.advice, null);
  });
});

describe('the LiveRC races', () => {
  needs('captures');

  /** Each race on its own. A lap is joined if it is longer than the car's last real one. */
  function timeRaces(config) {
    return realRaces()
      .filter(({ source }) => source === 'liverc')
      .flatMap((race) => {
        const [pairer, { store }, lastMs] = [newPairer(config), openTrack(), {}];
        return crossingsOf(race).flatMap(({ transponder, atMs }) => {
          const { lap } = pairer.add(passing(atMs / 1000, { transponder: String(transponder) }));
          const realMs = atMs - lastMs[transponder];
          lastMs[transponder] = atMs;
          return lap ? { doubt: store.add(lap).lap.doubt, isJoined: lap.lapTimeMs !== realMs } : [];
        });
      });
  }

  it('have their joined laps marked, and no others, at the default bounds', () => {
    const laps = timeRaces({});
    const marked = laps.filter(({ doubt }) => doubt === 'joined');
    assert.deepEqual(
      [
        laps.length,
        laps.filter(({ isJoined }) => isJoined).length,
        marked.length,
        marked.every(({ isJoined }) => isJoined),
      ],
      [813, 275, 273, true],
    );
  });

  it('have no lap doubted with the shortest lap at 10 s', () => {
    const laps = timeRaces({ minLapTime: 10 });
    assert.deepEqual([laps.length, laps.filter(({ doubt }) => doubt).length], [1108, 0]);
  });
});
