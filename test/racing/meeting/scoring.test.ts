import assert from 'node:assert/strict';
import { rankFinal, rankQualifying } from '../../../nodes/racing/meeting/programme/scoring';

/** Reads runs such as `1: 20/301`, with a best lap after another slash. */
function runs(...lines) {
  return new Map(
    lines.map((line) => {
      const [entry, laps, total, best] = line.match(/[\d.]+/g).map(Number);
      return [
        entry,
        { laps, totalMs: total * 1000, bestMs: best ? best * 1000 : null, disqualified: line.endsWith('DQ') },
      ];
    }),
  );
}
const round = (...lines) => ({ runs: runs(...lines), isComplete: true });
const told = (rows) =>
  rows.map(
    ({ place, entry, points, tieBreak }) => `${place}. ${entry} ${points ?? '–'}${tieBreak ? ` by ${tieBreak}` : ''}`,
  );

describe('qualifying', () => {
  it('scores 0, 2, 3, and lets runs with no lap, a disqualification and an absence share the place after the last lap', () => {
    const rounds = [round('1: 20/301', '2: 20/305', '3: 0/0', '4: 21/300 DQ', '6: 1/20')];
    assert.deepEqual(told(rankQualifying([1, 2, 3, 4, 5, 6], rounds, { rank: 'points', count: 2 })), [
      '1. 1 0',
      '2. 2 2',
      '3. 6 3',
      '4. 3 4',
      '4. 4 4',
      '4. 5 4',
    ]);
  });

  it('where one round counts, breaks a tie by the dropped round, although the other had the faster win', () => {
    const rounds = [
      round('1: 20/310', '3: 20/311', '4: 20/312', '2: 19/300'),
      round('2: 21/300', '3: 20/301', '1: 20/305', '4: 20/306'),
    ];
    assert.deepEqual(told(rankQualifying([1, 2, 3, 4], rounds, { rank: 'points', count: 1 })), [
      '1. 1 0 by dropped',
      '2. 2 0 by dropped',
      '3. 3 2',
      '4. 4 3',
    ]);
  });

  it('where two count, breaks a tie by the best points and then by the faster run, and marks the rounds that count', () => {
    const rounds = [
      round('1: 20/301', '2: 20/302', '3: 20/303', '4: 20/304'),
      round('4: 21/300', '2: 20/302', '3: 20/303', '1: 20/304'),
      round('3: 9/100'),
    ];
    const rows = rankQualifying([1, 2, 4], rounds.slice(0, 2), { rank: 'points', count: 2 });
    assert.deepEqual(told(rows), ['1. 4 3 by run', '2. 1 3 by run', '3. 2 4']);
    const [first, second, third] = rankQualifying([1, 2, 3, 4], rounds.slice(0, 2), { rank: 'points', count: 2 });
    assert.deepEqual(told([first, second, third]), ['1. 4 4 by run', '2. 1 4 by run', '3. 2 4 by points']);
    const third3 = rankQualifying([1, 2, 3, 4], rounds, { rank: 'points', count: 2 }).find(({ entry }) => entry === 3);
    assert.deepEqual(
      third3.runs.map(({ points, counts }) => [points, counts]),
      [
        [3, true],
        [3, false],
        [0, true],
      ],
    );
  });

  it('gives no points for a round that is still being run', () => {
    const rounds = [round('1: 20/301', '2: 20/302'), { runs: runs('2: 22/300'), isComplete: false }];
    assert.deepEqual(told(rankQualifying([1, 2], rounds, { rank: 'points', count: 2 })), ['1. 1 0', '2. 2 2']);
  });

  it('ranks by the best single run, or the best lap, and then by the next best', () => {
    const rounds = [
      round('1: 20/305/14.2', '2: 20/305/14.9', '3: 19/300/14.2'),
      round('1: 18/300/15', '2: 19/300/14.1', '3: 20/301/14.5'),
    ];
    assert.deepEqual(told(rankQualifying([1, 2, 3], rounds, { rank: 'run', count: 2 })), [
      '1. 3 –',
      '2. 2 – by run',
      '3. 1 – by run',
    ]);
    assert.deepEqual(told(rankQualifying([1, 2, 3], rounds, { rank: 'lap', count: 2 })), [
      '1. 2 –',
      '2. 3 – by lap',
      '3. 1 – by lap',
    ]);
  });
});

describe('a final', () => {
  it('of three legs counts two, and breaks a tie by the best place, then the faster run', () => {
    const legs = [
      runs('1: 20/301', '2: 20/302', '3: 20/303'),
      runs('3: 20/300', '2: 20/302', '1: 5/80'),
      runs('4: 20/309', '2: 20/310', '1: 20/311', '3: 20/312'),
    ];
    assert.deepEqual(told(rankFinal([1, 2, 3, 4], legs, { legCount: 2, reverse: false })), [
      '1. 3 4 by run',
      '2. 1 4 by run',
      '3. 2 4 by points',
      '4. 4 5',
    ]);
  });

  it('of karts sums the places of both heats, and gives a tie to the best lap', () => {
    const legs = [
      runs('1: 10/400/39', '2: 10/401/38.5', '3: 10/402/39.5'),
      runs('3: 10/399/39.2', '2: 10/403/39', '1: 10/404/39.1'),
    ];
    assert.deepEqual(told(rankFinal([1, 2, 3], legs, { legCount: 2, reverse: true })), [
      '1. 2 4 by lap',
      '2. 1 4 by lap',
      '3. 3 4 by lap',
    ]);
  });
});
