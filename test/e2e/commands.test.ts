import assert from 'node:assert/strict';
import { startTimedTrack } from '../support/bridge';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { clubServer } from '../support/sockets';
import { bundledSamples } from '../support/sound';

describe('commands, against the running example', function () {
  this.timeout(60_000);
  needs('aplay');

  for (const form of ['name', 'alias']) {
    const say = (name, alias) => `/${form === 'name' ? name : alias}`;

    it(`carries out each command by its ${form}`, async () => {
      const club = await clubServer();
      const { env, bridge, speaker, drive, client } = await startTimedTrack({ REMOTE_HTTP_URL: club.url });
      const { ask } = client;
      const heard = (language, words) => speaker.played().includes(bundledSamples(language, words.split(' ')));

      assert.equal(await ask('/ambip'), `OK 127.0.0.1:${env.AMB_PORT}`);
      assert.equal(await ask(`${say('volume', 'vol')} 100`), 'OK volume 100 (samples scaled)');
      assert.equal(await ask(`${say('language', 'lng')} jp`), 'OK language ja');
      assert.equal(await ask(say('disabletalk', 'dt')), 'OK read-out off');
      assert.equal(await ask(say('listen', 'l')), 'OK listening');
      drive(31_110);
      assert.equal((await client.laps.next()).lapTimeMs, 31_110);
      assert.equal(await ask(`${say('talk', 't')} 23,05`), 'OK spoke 23.05');
      await eventually(() => heard('ja', '23 comma 0 5'));
      assert.ok(!heard('ja', '31 comma'));

      assert.equal(await ask(say('enabletalk', 'et')), 'OK read-out on');
      assert.equal(await ask(say('stoplisten', 'sl')), 'OK stopped listening');
      assert.equal(await ask(say('verbose', 'v')), 'OK verbose on');
      drive(32_220);
      await eventually(() => heard('ja', '32 comma 2 2'));
      await bridge.log.find((line) => line.includes('"type":"passing"'));
      await bridge.log.find((line) => line.includes('"lapTimeMs":32220'));
      assert.equal(await ask(say('verbose', 'v')), 'OK verbose off');
      assert.deepEqual(client.laps.items, []);

      assert.equal(await ask(say('testupload', 'tu')), 'OK the server answered 200');
      assert.equal(club.requests.items.at(-1).lap.test, true);
      club.answer = () => 503;
      assert.match(await ask(say('testupload', 'tu')), /^ERR .*503/);

      client.socket.write(`${say('help', 'h')}\n${say('exit', 'e')}\n`);
      await client.closed;
      const help = client.replies.items;
      assert.deepEqual([help[0].slice(0, 2), help.at(-1)], ['OK', 'OK bye']);
      assert.ok(help.some((line) => line.includes('/volume <0-100> (/vol)')));
    });
  }

  it('logs no error with a blank upload URL, and stops in good order on /closeapplication', async () => {
    const { bridge, drive, client } = await startTimedTrack();
    await client.ask('/l');
    drive(25_000);
    await client.laps.next();
    assert.match(await client.ask('/tu'), /^ERR /);
    assert.match(await client.ask('/login x'), /^ERR no password is set/);
    assert.equal(await client.ask('/closeapplication'), 'OK stopping Node-RED');
    assert.deepEqual(await bridge.exited, [0, null]);
    assert.deepEqual(
      bridge.log.items.filter((line) => /\[error\]|\[warn\] \[/.test(line)),
      [],
    );
    assert.match(bridge.log.items.at(-1), /Stopped flows/);
  });
});
