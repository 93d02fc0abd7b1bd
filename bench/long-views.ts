import { setTimeout as sleep } from 'node:timers/promises';
import { openPage } from '../test/support/browser';
import { drive } from './footprint';
import { median, PASSWORD, report, reportRatio, startExample } from './rig';

const LAPS = 80_000;
const PHONE = { viewport: { width: 390, height: 844 } };

export function command(url: string, line: string): Promise<Response> {
  const body = JSON.stringify({ password: PASSWORD, line });
  return fetch(`${url}/amb/command`, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body });
}

/** The timer's CPU for a command and all that it sets off, less what it uses at rest in that time. */
export async function deskCommand(): Promise<void> {
  // The output of changes reads the whole session again, which would outlast the time that is measured.
  const example = await startExample({ cars: 40, followsChanges: false });
  await command(example.url, '/disabletalk');
  await drive(example, LAPS);
  const cpuOver = async (work: () => Promise<unknown>): Promise<number> => {
    const before = (await example.usage()).cpuMs;
    await Promise.all([work(), sleep(2000)]);
    return (await example.usage()).cpuMs - before;
  };
  const cost = async (): Promise<number> => {
    const costs = [];
    for (let round = 0; round < 9; round++) {
      const busy = await cpuOver(() => command(example.url, `/class 1000000 Class ${round % 2}`));
      costs.push(busy - (await cpuOver(async () => {})));
    }
    return median(costs);
  };
  await sleep(10_000);
  await cost();
  const alone = await cost();

  const browser = (await openPage(PHONE)).page.context().browser();
  let refusals = 0;
  for (let car = 1; car <= 40; car++) {
    const page = await browser.newPage(PHONE);
    page.on('response', (response) => (refusals += Number(response.status() === 503)));
    await page.goto(`${example.url}/amb/#/driver?key=${encodeURIComponent(`#${1_000_000 + (car % 39) + 1}\n`)}`);
    await page.locator('.laps li').first().waitFor();
  }
  reportRatio(
    "A desk command's CPU with 40 drivers' pages open on 80,000 laps, against none",
    await cost(),
    alone,
    'ms',
  );
  report('Requests refused meanwhile', String(refusals));
}

/** In Chromium, while the race runs on with a crossing every 600 ms. */
export async function longResult(): Promise<void> {
  const example = await startExample({ cars: 40 });
  for (const line of ['/disabletalk', '/race start time=86400 start=staggered countdown=0'])
    await command(example.url, line);
  await drive(example, LAPS);
  const { page } = await openPage(PHONE);
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  const busyMs = async () =>
    1000 * (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
  const cpuOf = async (view: string, selector: string): Promise<number> => {
    await page.goto(`${example.url}/amb/#/${view}`);
    await page.locator(selector).first().waitFor();
    await sleep(2000);
    const before = await busyMs();
    for (let crossing = 0; crossing < 50; crossing++) await sleep(600, example.lap());
    return (await busyMs()) - before;
  };
  const board = await cpuOf('', '.live-race');
  const result = await cpuOf('race', '.result .chart');
  await page.getByLabel("Show a driver's laps").selectOption({ index: 1 });
  report("Elements of a result of 80,000 laps, with one driver's laps open", String(await page.locator('*').count()));
  reportRatio("Its CPU in 30 s of the race, against the board's", result, board, 'ms');
}
