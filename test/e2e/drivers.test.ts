import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deploy, edit } from '../support/bridge';
import { openDesk, PASSWORD, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { clubServer } from '../support/sockets';

/** The example with no roster file. `lap` drives one lap of each car, after a stop. */
async function start(settings = {}) {
  const club = await startClub({ cars: 1, settings: { AMB_DRIVERS: undefined, ...settings } });
  const say = async (...lines) => {
    let answer;
    for (const line of lines) {
      answer = await club.command(line);
      assert.match(answer.reply, /^OK /, line);
    }
    return answer;
  };
  const lap = async (transponder, seconds = 25) => {
    const count = club.client.laps.items.length;
    club.cross(transponder, club.atMs + 200_000);
    club.cross(transponder, club.atMs + seconds * 1000);
    return (await club.client.laps.count(count + 1))[count];
  };
  const headers = { 'X-Amb-Password': PASSWORD };
  const upload = async (body) => {
    const request = { method: 'POST', headers: { ...headers, 'Content-Type': 'application/octet-stream' }, body };
    return (await fetch(`${club.bridge.url}/amb/desk/roster?apply=yes`, request)).json();
  };
  const download = async () => (await fetch(`${club.bridge.url}/amb/desk/drivers.csv`, { headers })).text();
  const names = async (route) => (await club.bridge.get(`/amb/${route}`)).map(({ driver }) => driver);
  /** Runs a race of two laps, in which the cars finish in the order given. */
  const race = async (options, cars, lapSeconds = 30) => {
    await say(`/race start laps=2 start=gate first=line ${options}`);
    const startMs = club.atMs + 300_000;
    club.cross(9992, startMs);
    for (const laps of [0, 1, 2])
      cars.forEach((car, slot) => club.cross(car, startMs + 1000 + slot * 300 + laps * lapSeconds * 1000));
    club.cross(9991, club.atMs + 250_000);
    return eventually(async () => {
      const report = await club.bridge.get('/amb/race');
      return report.state === 'finished' && report;
    });
  };
  const filesWith = (pattern) => {
    const folder = join(club.env.AMB_DATA_DIR, 'amb-timing');
    const files = readdirSync(folder, { recursive: true }).filter((file) => statSync(join(folder, file)).isFile());
    return files.filter((file) => pattern.test(readFileSync(join(folder, file), 'utf8')));
  };
  return { club, say, lap, upload, download, names, race, filesWith };
}

describe('laps and results belong to a person', function () {
  this.timeout(60_000);

  it('also when their session is reopened after a handover in another', async () => {
    const { say, lap, names } = await start();
    await say('/name 7 Comet');
    await lap(7, 22);
    await say('/session Heat', '/handover 7 Snail', '/endsession');
    await lap(7, 30);
    assert.deepEqual([await names('laps'), await names('records')], [['Comet', 'Snail'], ['Comet']]);
  });

  it('also when a list gives their transponder to somebody else', async () => {
    const { lap, upload, names } = await start();
    await upload('1111111,Comet');
    await lap(1111111, 22);
    await upload('1111111,Snail');
    await lap(1111111, 30);
    assert.deepEqual(await names('laps'), ['Comet', 'Snail']);
  });

  it('also when they won a race and have no practice lap', async () => {
    const { club, say, race, lap } = await start();
    await say('/name 7 Comet');
    await race('', [7], 120);
    await say('/handover 7 Snail');
    await lap(7);
    await say('/endsession', '/rename Comet -> Blue Comet');
    assert.equal((await club.bridge.get('/amb/race?id=1')).results[0].driver, 'Blue Comet');
  });

  it('and nameless ones that a name has claimed are given back by its undo', async () => {
    const { say, lap, names, club } = await start();
    const { session } = await lap(7, 22);
    await say('/endsession');
    const { undo } = await say('/name 7 Comet');
    assert.deepEqual(await names('records'), ['Comet']);
    await club.command(undo ?? '/name 7');
    assert.deepEqual([await names(`laps?session=${session}`), await names('records')], [[null], [null]]);
  });

  it('whose every spelling and spoken form goes when they are forgotten, from the list and the uploads too', async () => {
    const server = await clubServer();
    server.answer = () => 503;
    const { say, lap, upload, names, filesWith } = await start({ REMOTE_HTTP_URL: server.url });
    const list = 'transponder,name,spoken\n1111111,Blue Comit,Bloo Kommit\n2222222,Snail,';
    await upload(list);
    await lap(1111111);
    await say('/spoken 1111111 Blew Kommet', '/rename Blue Comit -> Blue Comet');
    await lap(1111111);
    await lap(2222222);
    await say('/forget Blue Comet');
    await lap(1111111);
    assert.deepEqual([await names('laps'), filesWith(/Com[ie]t|Komm/)], [[null, null, 'Snail', null], []]);

    await upload(list);
    server.answer = () => 200;
    await say('/retryuploads');
    await lap(1111111);
    const sent = await server.accepted.count(5);
    assert.deepEqual(
      [sent.map(({ driver }) => driver), filesWith(/Com[ie]t|Komm/)],
      [[null, null, 'Snail', null, null], []],
    );
  });

  it('whose waiting uploads follow a corrected name', async () => {
    const server = await clubServer();
    server.answer = () => 503;
    const { say, lap } = await start({ REMOTE_HTTP_URL: server.url });
    await say('/name 7 Comit');
    const { driverId } = await lap(7);
    await say('/rename Comit -> Comet');
    server.answer = () => 200;
    await say('/retryuploads');
    const [sent] = await server.accepted.count(1);
    assert.deepEqual([sent.driver, sent.driverId], ['Comet', driverId]);
    assert.equal(typeof driverId, 'string');
  });

  it("and forgetting one says that it cannot reach the dialog and the flow's copies", async () => {
    const { club, say, lap } = await start();
    await deploy(club.bridge, 'nodes', edit('amb-session', { roster: [{ transponder: '7', name: 'Comet' }] }));
    assert.match(
      (await say('/forget comet')).reply,
      /cannot reach the driver list in amb-session's dialog, Node-RED's copies of the flow/,
    );
    await club.bridge.stop('SIGKILL');
    await club.start();
    assert.equal((await lap(7)).driver, null);
  });

  it('whose class a guest cannot respell, and a marshal can rename', async () => {
    const { club, say, upload, race, lap } = await start();
    await upload('transponder,name,class\n1111111,Comet,Buggy');
    await say('/name 7 Guest', '/class 7 buggy', '/callclasses Buggy');
    const classes = ({ results }) => results.map((car) => car.class);
    assert.deepEqual(classes(await race('class=BUGGY', [7, 1111111])), ['Buggy', 'Buggy']);
    await say('/renameclass buggy -> Buggy 2WD');
    const { speaker } = await club.bridge.get('/amb/health');
    assert.deepEqual(
      [classes(await club.bridge.get('/amb/race')), (await lap(7)).driverClass, speaker.classes],
      [['Buggy 2WD', 'Buggy 2WD'], 'Buggy 2WD', ['Buggy 2WD']],
    );
  });

  it('who may have one transponder in two classes, and laps in that of the race, else in the one last raced', async () => {
    const { club, upload, race, lap } = await start();
    await upload('No.,Name,Class,Transponder\n5,Comet,Stock,1111111\n12,Comet,Mod,1111111\n3,Snail,Mod,2222222');
    await lap(1111111);
    const { results } = await race('class=Mod', [1111111, 2222222]);
    assert.deepEqual(
      results.map((car) => `${car.driver} ${car.class} ${car.carNumber}`),
      ['Comet Mod 12', 'Snail Mod 3'],
    );
    await club.bridge.stop();
    await club.start();
    await lap(1111111);
    await race('class=Stock', [1111111]);
    const own = (await club.bridge.get('/amb/laps')).filter(({ driver }) => driver === 'Comet');
    assert.deepEqual(
      own.map((each) => `${each.driverClass} ${each.carNumber}`),
      ['Stock 5', 'Mod 12', 'Mod 12', 'Mod 12', 'Stock 5', 'Stock 5'],
    );
  });

  it('who is found by the code of a chip that the decoder names by its number, and may be called null', async () => {
    const { upload, download, lap } = await start();
    await upload('transponder,name\nCF-10001,null\n2222222,NULL\n3333333,Snail');
    const { transponder, driver } = await lap(100773297);
    const list = await download();
    await upload('3333333,Snail');
    await upload(list);
    assert.deepEqual([transponder, driver, await download()], ['100773297', 'null', list]);
  });

  it('and only a marshal sees the members who never drove, and the list of changes', async () => {
    const { club, upload } = await start();
    await upload('1111111,Never Drove');
    const statuses = [];
    for (const route of ['drivers', 'drivers.csv'])
      statuses.push((await fetch(`${club.bridge.url}/amb/desk/${route}`)).status);
    assert.deepEqual([statuses, (await club.bridge.get('/amb/desk/state')).changes], [[401, 401], []]);
  });
});

describe("the desk's screen of drivers", function () {
  this.timeout(90_000);
  needs('chromium');

  it('holds its rows still, and asks what another name on a named transponder means', async () => {
    const { club, say, lap, names } = await start();
    await say('/name 7 Comet');
    for (const car of [7, 8]) await lap(car);
    const { page, go, button, done, errors } = await openDesk(club);
    await go('drivers');
    const row = page.getByRole('link', { name: /^Comet/ });
    const before = await row.boundingBox();
    await lap(9);
    await button('Show 1 new').waitFor();
    assert.deepEqual([await row.boundingBox(), await page.locator('.nameless li').count()], [before, 1]);

    await row.click();
    await page.getByLabel('Name', { exact: true }).fill('Snail');
    assert.equal(await button('Save').count(), 0);
    await button('It changed hands').click();
    await done('7 is Snail from now on');
    await lap(7);
    await page.getByRole('link', { name: /^Snail/ }).click();
    await page.getByLabel('Name', { exact: true }).fill('Rocket');
    await button('It was named wrongly').click();
    await done('7 is Rocket');
    assert.deepEqual(await names('laps'), ['Comet', null, null, 'Rocket']);

    await page.getByRole('link', { name: /^Rocket/ }).click();
    await page.getByLabel('Class').fill('Stock');
    await page.getByLabel('Car number').fill('4');
    await page.getByLabel('Transponders').fill('7, 9');
    await button('Save').click();
    await done('Rocket is saved');
    const { driver, driverClass, carNumber } = await lap(9);
    assert.deepEqual([driver, driverClass, carNumber], ['Rocket', 'Stock', '4']);

    await page.getByLabel('Find a name').fill('com');
    await page.getByRole('link', { name: /^Comet/ }).click();
    await page.getByLabel('Name', { exact: true }).fill('Rocket');
    await button('Merge them into one driver').click();
    await done('are one driver now');
    const [download] = await Promise.all([page.waitForEvent('download'), button('↓ CSV').click()]);
    assert.match(readFileSync(await download.path(), 'utf8'), /"9","Rocket","","Stock","4"/);
    assert.deepEqual([await names('laps'), errors], [['Rocket', null, 'Rocket', 'Rocket', 'Rocket'], []]);
  });
});
