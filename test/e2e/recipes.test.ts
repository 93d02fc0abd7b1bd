import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { example } from '../support/bridge';
import { eventually } from '../support/collector';
import { clubServer } from '../support/sockets';
import { startStock } from '../support/stock';

describe('the recipes', function () {
  this.timeout(90_000);

  it('each run with the simulated cars', async () => {
    const [site, testSite] = [await clubServer(), await clubServer()];
    // The laps and the race are shorter than as imported, and the displays write to the log too.
    const flow = example('recipes', {
      'amb-lap-pair': { minLapTime: 1 },
      'start the next race': { payload: '/race start time=5 countdown=1 delay=0.2-0.4' },
      "the site's URL": { url: site.url },
      'a test URL': { url: testSite.url },
      debug: { console: true },
    });
    const { url, log, userDir } = await startStock(flow);
    const press = (name) => fetch(`${url}/inject/${flow.find((node) => node.name === name).id}`, { method: 'POST' });
    const get = async (route) => (await fetch(`${url}/amb/recipes/${route}`)).json();
    const signalsOf = (name) => log.items.flatMap((line) => new RegExp(`GPIO: ${name}\\] (\\d)`).exec(line)?.[1] ?? []);
    const changesOf = (name) =>
      signalsOf(name)
        .filter((signal, index, all) => signal !== all[index - 1])
        .join('');
    const until = (name, changes) => log.until(() => changesOf(name) === changes);

    await log.find((line) => /\w has a personal best: 1\.\d{3} s, after 1\.\d{3}/.test(line));
    await press('start the next race');
    await until('green light', '01');
    await until('horn', '10');
    await press('red flag');
    await until('red light', '101');
    await until('horn', '1010');
    await press('restart');
    await until('green light', '0101');
    const [result] = await testSite.accepted.count(1);
    assert.deepEqual(
      [result.event, result.race, result.rules.time, result.results[0].place, result.simulated],
      ['result', 1, 5, 1, true],
    );
    assert.deepEqual([changesOf('red light'), changesOf('green light')], ['1010', '01010']);
    await until('horn', '10101010');

    await press('plan a meeting');
    await eventually(async () => (await get('meeting')).next);
    await press("start a meeting's next race");
    await until('red light', '10101');
    assert.deepEqual(site.requests.items, []);

    await press("try it: strike Red Rocket's last lap");
    const rows = await eventually(() => {
      const file = readdirSync(userDir).find((name) => /^laps-simulated-.*\.csv$/.test(name));
      const lines = readFileSync(join(userDir, file), 'utf8').trim().split('\r\n');
      return lines.some((line) => line.endsWith(',true')) && lines;
    });
    const counting = rows.filter((row) => row.endsWith(',false'));
    const laps = (await get('laps')).slice(0, counting.length);
    assert.equal(rows[0], 'time,transponder,driver,lap,seconds,struck');
    assert.deepEqual(
      counting,
      laps.map((lap) => [lap.time, lap.transponder, lap.driver, lap.lapNumber, lap.lapTimeMs / 1000, false].join()),
    );
    assert.deepEqual(
      log.items.filter((line) => /\[error\]|\[warn\] \[/.test(line)),
      [],
    );
  });
});
