// `npm run pictures`: makes the screenshots in docs/pictures from the running example.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/bridge';
import { openPage } from '../support/browser';
import { cleanUpFile } from '../support/cleanup';
import { openDesk, startClub } from '../support/club';
import { openEditor } from '../support/editor';

const PHONE = { viewport: { width: 390, height: 660 } };
const TV = { viewport: { width: 1280, height: 720 }, colorScheme: 'dark' };
const pathOf = (name) => join(root, 'docs/pictures', `${name}.png`);

async function shoot(page, name, selector, options = {}) {
  await page.locator(selector).first().waitFor();
  await page.screenshot({ path: pathOf(name), ...options });
}

/** The TV shows the host's own address, so it is given one from the range for documentation. */
async function openTv(club) {
  const { page } = await openPage(TV);
  await page.addInitScript(
    `JSON.parse = ((parse) => (text) => parse(text.replace(/"address":("[^"]*"|null)/, '"address":"192.0.2.5"')))(JSON.parse)`,
  );
  await page.goto(`${club.bridge.url}/amb/tv`);
  return page;
}

async function overview() {
  const image = (name) =>
    `<img height="330" style="border: 3px solid #444; border-radius: 10px" src="data:image/png;base64,${readFileSync(pathOf(name), 'base64')}">`;
  const { page } = await openPage({ viewport: { width: 1262, height: 348 } });
  await page.setContent(`<body style="margin: 6px; display: flex; gap: 12px">${image('flow')}${image('tv')}`);
  await shoot(page, 'overview', 'img');
}

async function makePictures() {
  const club = await startClub({ settings: { TALK_ENABLE: 'true' } });
  await club.command({ command: 'club', name: 'Riverside Racers' });
  // The simulated field has a weak transponder, of which Health would warn in every picture.
  const pass = club.decoder.pass.bind(club.decoder);
  club.decoder.pass = (crossing) => pass({ ...crossing, strength: 150 });
  await club.practise(150);
  const [desk, tv] = [await openDesk(club, PHONE), await openTv(club)];
  const { page, go, button } = desk;
  await shoot(tv, 'tv', '.board tbody tr');
  await shoot(page, 'desk', '.menu');
  await go('bounds');
  await shoot(page, 'bounds', '.bar');
  await go('drivers');
  await page.locator('.nameless a').first().click();
  await page.getByLabel('Name', { exact: true }).fill('Night Owl');
  await shoot(page, 'driver-form', '.desk .field');
  await desk.link('Board').click();
  await shoot(page, 'board', '.board');

  const car = club.transponders[11];
  for (const lapMs of [200_000, 28_100, 20_900, 28_400]) club.cross(car, club.atMs + lapMs);
  await club.client.laps.find(({ lapTimeMs, transponder }) => lapTimeMs === 28_400 && transponder === String(car));
  await go('laps');
  await shoot(page, 'laps', '.doubts');

  await go('race');
  await page.getByText('Change the settings').click();
  await shoot(page, 'race-start', '.desk select');
  await page.getByLabel(/Countdown/).fill('0');
  await button('Start the race').click();
  await desk.done('is started');
  const startMs = club.atMs;
  const crossings = club.transponders.slice(0, 8).flatMap((transponder, slot) => {
    let atMs = startMs + 6000 + 300 * slot;
    return Array.from({ length: 15 }, (_, lap) => [
      transponder,
      (atMs += lap && 23_000 + 90 * slot + ((lap * (slot + 3) * 379) % 1900)),
    ]);
  });
  crossings.sort((a, b) => a[1] - b[1]);
  for (const [transponder, atMs] of crossings.slice(0, 60)) club.cross(transponder, atMs);
  await shoot(tv, 'race-tv', '.race tbody tr:nth-child(8)');
  // The loop misses one crossing, which the desk then asks about.
  for (const [transponder, atMs] of crossings.slice(61)) club.cross(transponder, atMs);
  await shoot(page, 'race-question', '.question');
  await page.locator('.question button').first().click();
  await page.locator('.question').waitFor({ state: 'detached' });
  await page.getByText('Result with every lap').waitFor();
  await desk.link('Result with every lap').click();
  await page.setViewportSize({ width: 760, height: 900 });
  await shoot(page, 'result', '.chart');

  const editor = await openEditor(club.bridge.url, { viewport: { width: 1800, height: 780 } });
  await editor.page.getByText('race 1 is over').waitFor();
  await shoot(editor.page, 'flow', '#red-ui-workspace-chart', {
    clip: { ...(await editor.page.locator('#red-ui-workspace-chart').boundingBox()), width: 1200, height: 620 },
  });
  await overview();

  await club.command('/meeting plan class=Touring heat=4');
  await page.setViewportSize(PHONE.viewport);
  await go('meeting');
  await shoot(page, 'meeting', 'text=Start the next race');
}

makePictures().finally(cleanUpFile);
