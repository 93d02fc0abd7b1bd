import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { field, transpondersOf } from '../../cli/simulator/field';
import { bridgeEnv, simulatedDecoder, startBridge } from './bridge';
import { openPage, screenshot } from './browser';
import { scratchFolder } from './cleanup';
import { Collector } from './collector';
import { lineClient } from './sockets';

export const PASSWORD = 'pit lane';
export const PHONE = { viewport: { width: 360, height: 740 } };
const TEAMS = [
  'Grüner Blitz',
  'Red Rocket',
  '赤い彗星',
  'Blue Comet',
  'Turbo Snail',
  'Late Brakers Racing Collective',
  'Kerb Hopper',
  'Nitro Nine',
  'Apex Twins',
  'Gravel Trap',
  'Chicane Gang',
];

/** The example with a field of cars, the last of them without a name. `practise` lets them drive. */
export async function startClub({ cars = 12, settings = {}, decoderOptions = {} } = {}) {
  const { decoder, port, connected } = await simulatedDecoder(decoderOptions);
  const options = { cars, seed: 5, lapSeconds: 23 };
  const transponders = transpondersOf(options);
  const rosterFile = join(scratchFolder(), 'drivers.csv');
  const rows = transponders.slice(0, Math.max(1, cars - 1)).map((transponder, car) => {
    const round = Math.floor(car / TEAMS.length);
    return `${transponder},${TEAMS[car % TEAMS.length]}${round ? ` ${round + 1}` : ''},${car % 3 ? 'Touring' : 'Buggy'}`;
  });
  writeFileSync(rosterFile, ['transponder,name,class', ...rows].join('\n'));
  const given = { AMB_DRIVERS: rosterFile, TALK_ENABLE: 'false', AMB_DESK_PASSWORD: PASSWORD };
  const env = await bridgeEnv({ AMB_IP: '127.0.0.1', AMB_PORT: port, ...given, ...settings });
  const crossings = field(options);

  const club = {
    decoder,
    env,
    transponders,
    bridge: undefined,
    client: undefined,
    /** The decoder's clock at the last crossing. */
    atMs: 0,
    async start(changes = {}) {
      club.bridge = await startBridge({ ...env, ...changes });
      club.passings = 0;
      await connected();
      club.client = await lineClient(env.CMD_PORT);
      await club.client.ask('/listen');
    },
    /** How many passings `cross` has sent since the timer was started. */
    passings: 0,
    cross(transponder, atMs, more = {}) {
      club.atMs = atMs;
      club.passings++;
      return decoder.pass({ transponder, atMs, ...more });
    },
    practise(count) {
      let laps = club.client.laps.items.length;
      for (let i = 0; i < count; i++) {
        const crossing = crossings.next().value;
        decoder.pass(crossing);
        club.atMs = crossing.atMs;
        if (crossing.lapTimeMs) laps++;
      }
      return club.client.laps.count(laps);
    },
    /** Posts a line, or an order, as the desk does. Resolves to `{ reply, undo }`. */
    async command(command, language = 'en') {
      const body = JSON.stringify({ password: PASSWORD, [typeof command === 'string' ? 'line' : 'order']: command });
      const request = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body };
      return (await fetch(`${club.bridge.url}/amb/command?language=${language}`, request)).json();
    },
    /** Uploads a list of drivers, each with a `transponder`, a `name` and a `class`. */
    async upload(drivers) {
      const headers = { 'X-Amb-Password': PASSWORD, 'Content-Type': 'application/octet-stream' };
      const rows = drivers.map((driver) => `${driver.transponder},${driver.name},${driver.class}`);
      const body = ['transponder,name,class', ...rows].join('\n');
      const response = await fetch(`${club.bridge.url}/amb/desk/roster?apply=yes`, { method: 'POST', headers, body });
      assert.equal(response.status, 200);
    },
    asMarshal: async (route) =>
      (await fetch(`${club.bridge.url}/amb/${route}`, { headers: { 'X-Amb-Password': PASSWORD } })).json(),
    async open(path = '/amb/', browserOptions = {}, host = '127.0.0.1') {
      const { page, errors } = await openPage(browserOptions);
      const spoken = new Collector();
      page.on('console', (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
      await page.exposeFunction('heard', spoken.push);
      await page.addInitScript('speechSynthesis.speak = ({ text, lang }) => text && heard(`${lang}: ${text}`)');
      await page.goto(club.bridge.url.replace('127.0.0.1', host) + path);
      const role = (kind) => (name) => page.getByRole(kind, { name, exact: true });
      return { page, errors, spoken, button: role('button'), link: role('link') };
    },
  };
  await club.start();
  return club;
}

/** A phone that has logged in. `go` opens a screen from the desk's menu, and `done` waits for an action's result. */
export async function openDesk(club, options = PHONE) {
  const opened = await club.open('/amb/desk', options);
  const { page } = opened;
  await page.locator('[type=password]').fill(PASSWORD);
  await page.keyboard.press('Enter');
  await page.locator('.menu').waitFor();
  const go = async (screen) => {
    await page.locator('nav a[href="#/desk"]').click();
    await page.locator(`.menu a[href="#/desk/${screen}"]`).click();
  };
  return { ...opened, go, done: (words) => page.locator('.toast.done').getByText(words).waitFor() };
}

/** Fails if anything is cut off or scrolls sideways, or if axe-core finds a breach of WCAG AA. */
export async function inspect(page, name, { accessibility = true } = {}) {
  await screenshot(page, name);
  const tooWide =
    await page.evaluate(`[...document.querySelectorAll('html, main, table, nav, dd, .hero, button, td:not(.name)')]
    .filter((element) => element.scrollWidth > element.clientWidth + 1).map((element) => element.tagName + element.textContent.slice(0, 30))`);
  assert.deepEqual(tooWide, [], name);
  if (!accessibility) return;
  if (!(await page.evaluate(`'axe' in window`))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(
    `axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'], preload: false })`,
  );
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
    name,
  );
}
