import { setTimeout as sleep } from 'node:timers/promises';
import { startClub } from '../test/support/club';
import { Collector } from '../test/support/collector';
import { openPage } from '../test/support/browser';
import { median, quantile, report } from './rig';

const LAPS = 60;
/** Twelve cars on laps of 24 s. */
const PACE_MS = 2000;
const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(2)} kB`;

/** In Chromium, with 40 drivers on the board. */
export async function page(): Promise<void> {
  const club = await startClub({ cars: 40 });
  await club.practise(400);
  const { page } = await openPage({ viewport: { width: 390, height: 844 } });
  const network = await page.context().newCDPSession(page);
  await network.send('Network.enable');
  // The stream never finishes, so its bytes are counted as they come.
  const requests = new Map<string, number>();
  network.on('Network.responseReceived', ({ requestId, response }) =>
    requests.set(requestId, response.encodedDataLength),
  );
  network.on('Network.dataReceived', ({ requestId, dataLength, encodedDataLength }) =>
    requests.set(requestId, requests.get(requestId) + (encodedDataLength || dataLength)),
  );
  network.on('Network.loadingFinished', ({ requestId, encodedDataLength }) =>
    requests.set(requestId, encodedDataLength),
  );
  const bytes = () => [...requests.values()].reduce((a, b) => a + b, 0);

  const painted = new Collector();
  await page.exposeFunction('painted', painted.push);
  await page.goto(`${club.bridge.url}/amb/`);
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
