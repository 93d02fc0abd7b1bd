import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bridgeEnv, deploy, edit, simulatedDecoder, startBridge } from '../support/bridge';
import { inspect, openDesk, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { laps, raceDirector, rowsOf } from '../support/races';
import { freePort, lineClient } from '../support/sockets';

describe('a club that has lost something', function () {
  this.timeout(90_000);
  needs('chromium');

  it('has all laps, and the right winner, from a decoder that answers late and stalls', async () => {
    const club = await startClub({ cars: 2 });
    const director = raceDirector(club);
    await director.run('laps=4 first=line', { 1: [1, 22], 2: [2, 24] });
    const zeroMs = club.atMs - 24_000;
    Object.assign(club.decoder.answering, { delayMs: 1200, stallMs: 1200 });
    club.decoder.faults.lose = 1;
    for (const [car, seconds] of [
      [1, 45],
      [2, 46],
      [2, 67],
      [1, 68],
    ])
      club.cross(car, zeroMs + seconds * 1000);
    club.decoder.faults.lose = 0;
    await director.drive({ 2: [88], 1: [91] });
    const race = await eventually(() => director.race().then((each) => each.state === 'finished' && each));
    assert.deepEqual([rowsOf(race), race.notes], [['1. 2: 4/88', '2. 1: 4/91'], []]);
    assert.equal((await club.bridge.get('/amb/laps')).length, 8);
  });

  it('is asked at the desk about a heat with the decoder off, and reads the note on every sheet', async () => {
    const club = await startClub({ cars: 3 });
    const [first, second] = club.transponders;
    const director = raceDirector(club);
    await director.say('/meeting plan laps=10 start=gate first=line countdown=0');
    for (const car of [first, second]) await director.say(`/meeting enter ${car}`);
    await director.say('/meeting next');
    director.moveOn();
    await director.drive({ 9992: [0], [first]: laps(1, 21, 5), [second]: laps(2, 21, 4) });
    await club.decoder.server.close();
    const health = await eventually(() =>
      club.bridge.get('/amb/health').then(({ decoder }) => !decoder.heard && decoder),
    );
    assert.match(health.cause, /connection (closed|refused) by/);
    await director.say('/race stop');

    const { page, button, done, errors } = await openDesk(club);
    await page.getByText(/The decoder was silent.*Nothing is missing up to 1:46/).waitFor();
    await page.getByText('No race starts by itself meanwhile').waitFor();
    await inspect(page, 'hole-question');
    await button('Count only the laps before the hole').click();
    await done('counted back');
    const race = await director.race();
    assert.deepEqual([rowsOf(race), race.provisional], [[`1. ${first}: 4/85`, `2. ${second}: 4/86`], false]);

    const texts = ['race.csv', 'meeting.csv', 'meeting.html'].map(async (route) =>
      (await fetch(`${club.bridge.url}/amb/${route}`)).text(),
    );
    for (const text of await Promise.all(texts)) assert.match(text, /blind|The decoder was silent/);
    for (const view of ['meeting', 'race?id=1', 'tv']) {
      await page.goto(`${club.bridge.url}/amb/#/${view}`);
      await page.getByText('The decoder was silent when the race was stopped').waitFor();
    }
    assert.deepEqual(errors, []);
  });

  it('sees lost passings and damaged files in Health and at the desk, over a restart too', async () => {
    const club = await startClub({ cars: 2 });
    const director = raceDirector(club);
    await deploy(club.bridge, 'nodes', edit('amb-decoder-in', { recovery: false }));
    await director.run('laps=1 first=line', { 1: [1, 22] });
    await director.say('/race penalty 1 seconds=5');
    await director.say('/name 1 Ada');
    club.decoder.faults.lose = 1;
    for (const seconds of [200, 221]) club.decoder.pass({ transponder: 1, atMs: club.atMs + seconds * 1000 });
    club.decoder.faults.lose = 0;
    await director.drive({ 1: [300] });
    await club.bridge.stop();
    for (const [file, spoilt] of [
      ['races/race-000001.jsonl', /"amend":/],
      ['laps/register.jsonl', /"name":"Ada"/],
    ]) {
      const path = join(club.env.AMB_DATA_DIR, 'amb-timing', file);
      writeFileSync(path, readFileSync(path, 'utf8').replace(spoilt, '#'));
    }
    await club.start();

    const { decoder, store } = await club.bridge.get('/amb/health');
    assert.deepEqual(
      [decoder.lost.map(({ count }) => count), store.damagedLines, store.damagedFiles.map(({ file }) => file).sort()],
      [[2], 2, ['race-000001.jsonl', 'register.jsonl']],
    );
    assert.equal((await director.race()).provisional, true);
    const { page } = await openDesk(club);
    for (const words of [/Passings lost between \d\d:\d\d:\d\d and/, /race 1 is damaged/, /file of drivers is damaged/])
      await page.getByText(words).waitFor();
    await inspect(page, 'setbacks');
  });
});

describe('the host "auto"', function () {
  this.timeout(60_000);

  async function startAuto(decoder, ports) {
    const env = await bridgeEnv({ AMB_IP: 'auto', AMB_KNOWN_PORTS: ports.join(), TALK_ENABLE: 'false' });
    const bridge = await startBridge(env);
    decoder.announce(Number(env.AMB_DISCOVERY.split(':')[1]));
    return { env, bridge };
  }

  it('leaves the text port for P3 once that answers', async () => {
    const { decoder, port } = await simulatedDecoder({ quirks: ['text-too'] });
    await decoder.server.close();
    const textPort = await decoder.textServer.listen();
    const { env } = await startAuto(decoder, [port, textPort]);
    await eventually(() => decoder.textServer.clients.size === 1, 30_000);
    await decoder.server.listen(port);
    const client = await lineClient(env.CMD_PORT);
    await eventually(async () => (await client.ask('/ambip')) === `OK 127.0.0.1:${port}`, 30_000);
    await eventually(() => decoder.textServer.clients.size === 0);
  });

  it('says in Health what to do about a decoder in another subnet', async () => {
    const { decoder } = await simulatedDecoder({ quirks: ['other-subnet'] });
    const { bridge } = await startAuto(decoder, [await freePort()]);
    const saysSo = async () =>
      /127\.0\.1\.20 is in another subnet/.test((await bridge.get('/amb/health')).decoder.cause);
    await eventually(saysSo, 30_000);
    assert.ok(bridge.log.items.some((line) => line.includes('the further address 127.0.1.250/24')));
  });
});
