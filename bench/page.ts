import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { openPage } from '../test/support/browser';
import { onCleanup } from '../test/support/cleanup';
import { startClub } from '../test/support/club';
import { Collector } from '../test/support/collector';
import { freePort } from '../test/support/sockets';
import { median, quantile, report } from './rig';

const LAPS = 60;
/** Twelve cars on laps of 24 s. */
const PACE_MS = 2000;
const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(2)} kB`;

/** Stands between the browser and the timer, and counts all that the timer sends. */
async function meter(timerUrl: string) {
  const [port, count] = [await freePort(), { bytes: 0 }];
  const server = createServer({ noDelay: true }, (browser) => {
    const timer = connect({ port: Number(new URL(timerUrl).port), host: '127.0.0.1', noDelay: true });
    timer.on('data', (chunk) => (count.bytes += chunk.length));
    browser
      .on('error', () => timer.destroy())
      .pipe(timer.on('error', () => browser.destroy()))
      .pipe(browser);
  }).listen(port, '127.0.0.1');
  onCleanup(() => void server.close());
  return { url: `http://127.0.0.1:${port}`, bytes: () => count.bytes };
}

/** In Chromium,with 40 drivers on the board. */
export async function page(): Promise<void> {
  const club = await startClub({ cars: 40 });
  await club.practise(400);
  const { page } = await openPage({ viewport: { width: 390, height: 844 } });
  const { url, bytes } = await meter(club.bridge.url);

  const painted = new Collector();
  await page.exposeFunction('painted', painted.push);
  await page.goto(`${url}/amb/`);
  await page.locator('.board tbody tr').nth(39).waitFor();
  const firstLoad = bytes();
  report("The page's first load, with 40 drivers", kilobytes(firstLoad));

  // A task after the next frame runs once that frame has been drawn.
  await page.evaluate(`new MutationObserver(() => requestAnimationFrame(() => setTimeout(() => painted(Date.now()))))
    .observe(document.querySelector('.latest tbody'), { childList: true })`);
  const delays = [];
  while (delays.length < LAPS) {
    const before = club.client.laps.items.length;
    await club.practise(1);
    if (club.client.laps.items.length === before) continue;
    const heardMs = Date.now();
    delays.push((await painted.next()) - heardMs);
    await sleep(PACE_MS);
    painted.items.length = 0;
  }
  report('A lap on screen, after /listen has it', `median ${median(delays)} ms, at most ${quantile(delays, 1)} ms`);
  report('Sent to a phone for each lap, heartbeats and health included', kilobytes((bytes() - firstLoad) / LAPS));

  await club.bridge.stop();
  await page.locator('.banner').waitFor();
  await sleep(20_000);
  await club.start();
  const backMs = performance.now();
  await page.getByText('No connection').waitFor({ state: 'detached' });
  report('Live again after the timer is back', `${Math.round(performance.now() - backMs)} ms`);
}
