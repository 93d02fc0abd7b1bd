import assert from 'node:assert/strict';
import fc from 'fast-check';
import english from '../../locales/en-US/page.json';
import { packRow } from '../../nodes/contract/packed-row';
import { Differ } from '../../nodes/http/live/differ';
import { paletteOf } from '../../nodes/contract/colours';
import { lapOrders, withOffset } from '../../web/figures/commands';
import { clock, Format } from '../../web/figures/format';
import { planFields, planOptions } from '../../web/figures/plan-draft';
import { readLength } from '../../web/figures/race-form';
import { figuresOf, findDriver, ranked, stintsOf } from '../../web/figures/ranking';
import { timeScale } from '../../web/figures/scale';
import { columnsOf } from '../../web/figures/tv-layout';
import { chooseVoice, spokenLap } from '../../web/figures/words';
import { linkTo, readAddress } from '../../web/state/address';
import { translator } from '../../web/state/page';
import { applyPatch } from '../../web/state/patch';
import { check, pick } from '../support/track';

describe("the page's figures", () => {
  it('write times with minutes from 100 s on, and never round one', () => {
    const format = new Format(',');
    assert.deepEqual(
      [5, 99_999, 100_000, 3_723_004, null].map((ms) => format.time(ms)),
      ['0,005', '99,999', '1:40,000', '1:02:03,004', '–'],
    );
    assert.deepEqual([format.difference(-1500), clock(65)], ['−1,500', '1:05']);
  });

  it('say a time as the loudspeaker does, in a real voice that works offline', () => {
    const t = translator(english);
    assert.deepEqual(
      [{ lapTimeMs: 23_059, best: 'track' }, { lapTimeMs: 125_900 }].map((lap) => spokenLap(lap, t)),
      ['23 point 0 5, track record', '2 minutes 5 point 9 0'],
    );
    const voices = [
      ['Bad News', 'en-GB', true],
      ['Cloud', 'en-GB', false],
      ['Local', 'en_US', true],
      ['Deutsch', 'de-DE', true],
    ].map(([name, lang, localService]) => ({ name, lang, localService, default: false }));
    assert.deepEqual([chooseVoice(voices, 'en-GB').name, chooseVoice(voices, 'ja-JP')], ['Local', undefined]);
  });

  it('rank the earlier of two equal laps first, and follow a link whose transponder has been named', () => {
    const rows = [
      { key: '@a\npro', bestMs: null, order: 0 },
      { key: '@b\n', bestMs: 5, order: 2, transponder: '7' },
      { key: '@c\n', bestMs: 5, order: 1 },
    ];
    assert.deepEqual(
      ranked(rows).map(({ key }) => key[1]),
      ['c', 'b', 'a'],
    );
    assert.deepEqual(
      ['#7\n', '@a\nhire', '#8\n'].map((key) => findDriver(rows, key)),
      [rows[1], rows[0], undefined],
    );
  });

  it("keep doubted and struck laps out of a stint's figures, and a crash out of the chart's scale", () => {
    const laps = [
      [1, 20],
      [2, 21],
      [2, 44, { doubt: 'joined' }],
      [2, 9, { struck: true }],
      [2, 23],
    ].map(([stint, seconds, marks]) => ({ transponder: '1', stint, lapTimeMs: seconds * 1000, ...marks }));
    assert.deepEqual(pick(figuresOf(stintsOf(laps)[1]), ['laps', 'bestMs', 'meanMs', 'best3Ms']), {
      laps: 3,
      bestMs: 21_000,
      meanMs: 22_000,
      best3Ms: null,
    });
    assert.deepEqual(timeScale([20_000, 19_000, 80_000]), { low: 19_000, high: 26_000 });
  });

  it('fit 40 drivers of four classes into two columns', () => {
    const rows = Array.from({ length: 40 }, (_, i) => ({ class: 'ABCD'[i % 4] }));
    assert.deepEqual(
      columnsOf(rows).map((column) => column.map(({ className, rows }) => className + rows.length)),
      [
        ['A10', 'B10'],
        ['C10', 'D10'],
      ],
    );
  });

  it("write the desk's commands", () => {
    const laps = [
      ['1', 3],
      ['2', 1],
      ['1', 5],
    ].map(([transponder, lapNumber]) => ({ transponder, lapNumber }));
    const lap = (number) => ({ from: number, until: number });
    assert.deepEqual(lapOrders('strike', laps, 'Heat 1'), [
      { command: 'strike', transponder: '1', session: 'Heat 1', laps: [lap(3), lap(5)] },
      { command: 'strike', transponder: '2', session: 'Heat 1', laps: [lap(1)] },
    ]);
    assert.equal(withOffset(Date.UTC(2026, 5, 6, 14, 30), -210), '2026-06-06T14:30:00-03:30');
  });

  it('carry any name through a link', () => {
    check(
      fc.property(fc.string({ unit: 'grapheme', minLength: 1 }), (key) =>
        assert.equal(readAddress({ hash: linkTo('driver', { key }), pathname: '/' }).parameters.key, key),
      ),
    );
  });

  it('come to the same state from the changes as from the whole', () => {
    const table = fc.dictionary(fc.constantFrom('@a', '#1', '"', '7'), fc.nat(2), { noNullPrototype: true });
    check(
      fc.property(fc.array(fc.record({ cars: table, latest: table }, { noNullPrototype: true })), (states) => {
        const differ = new Differ();
        let live = applyPatch(null, {});
        for (const state of states) {
          live = applyPatch(live, JSON.parse(differ.advance(state) ?? '{}'));
          assert.deepEqual(
            [pick(live, ['cars', 'latest']), pick(applyPatch(null, JSON.parse(differ.everything)), ['cars', 'latest'])],
            [state, state],
          );
          assert.equal(differ.advance(state), null);
        }
      }),
    );
  });

  it('unpack the rows that have changed, and leave the others alone', () => {
    const figures = { laps: 3, doubted: 1, lastMs: 24_000, bestMs: 23_000, meanMs: 23_500, medianMs: 23_400 };
    const row = (key, consistency) => ({
      ...{
        key,
        transponder: '7',
        driver: 'Blitz',
        class: null,
        carNumber: '5',
        ...figures,
        best3Ms: null,
        consistency,
      },
      ...{ order: 2, onTrack: true, personalBestMs: 22_000, last: { lapNumber: 3 } },
    });
    const first = applyPatch(null, { set: { rows: { a: packRow(row('a', 90)), b: packRow(row('b', 91)) } } });
    const next = applyPatch(first, { set: { rows: { b: packRow(row('b', 92)) } } });
    assert.deepEqual(next.rows, { a: row('a', 90), b: row('b', 92) });
  });
});

describe("a race's length as it is typed", () => {
  it('is read as minutes and seconds, or as minutes', () => {
    assert.deepEqual(['5:00', '0:40', '5', '2,5', '1:00:00', '５：３０', '5:75', '', 'x'].map(readLength), [
      300,
      40,
      300,
      150,
      3600,
      330,
      NaN,
      NaN,
      NaN,
    ]);
  });
});

describe("a meeting's plan as it is typed", () => {
  const lengthsOf = (draft) => pick(planOptions(planFields(draft)), ['time', 'finalTime', 'laps', 'finalLaps']);

  it('is by minutes or by laps, and takes no time for a number of laps', () => {
    assert.deepEqual(Object.values(lengthsOf({ length: '4' })), [240, 240, undefined, undefined]);
    assert.deepEqual(Object.values(lengthsOf({ unit: 'laps', finalLength: '12' })), [undefined, undefined, 10, 12]);
    assert.equal(planOptions(planFields({ unit: 'laps', length: '5:00' })), undefined);
  });
});

describe("a club's colour", () => {
  const luminance = (hex) => {
    const [red, green, blue] = hex
      .match(/\w\w/g)
      .map((part) => parseInt(part, 16) / 255)
      .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  };
  const contrast = (a, b) =>
    (Math.max(luminance(a), luminance(b)) + 0.05) / (Math.min(luminance(a), luminance(b)) + 0.05);

  it('can be read on, and as an accent in both themes, whichever it is', () => {
    for (let code = 0; code < 4096; code++) {
      const colour = `#${code.toString(16).padStart(3, '0').replace(/./g, '$&$&')}`;
      const palette = paletteOf(colour);
      const contrasts = [
        contrast(colour, palette['--on-club']),
        contrast('#1c232f', palette['--accent-on-dark']),
        contrast('#edf0f4', palette['--accent-on-light']),
      ];
      assert.ok(Math.min(...contrasts) >= 4.5, colour);
    }
  });
});

describe('a date', () => {
  it('follows the language, also at the start of a label', () => {
    const dated = (locale) => new Format('.', locale).dated('2026-06-06 (2)');
    assert.deepEqual(['en-GB', 'de-DE', 'ja-JP'].map(dated), [
      '6 Jun 2026 (2)',
      '6. Juni 2026 (2)',
      '2026年6月6日 (2)',
    ]);
  });
});
