import assert from 'node:assert/strict';
import fc from 'fast-check';
import { isFromThisMachine } from '../../../nodes/base/access';
import { Problem } from '../../../nodes/base/texts';
import { Dispatcher } from '../../../nodes/track/commands/dispatcher';
import { readLine } from '../../../nodes/track/commands/orders';
import { COMMANDS } from '../../../nodes/track/commands/table';
import { LineReader } from '../../../nodes/track/tcp/line-reader';
import { CommandServer } from '../../../nodes/track/tcp/server';
import { readServerSettings } from '../../../nodes/track/tcp/settings';
import { fakeClock, onCleanup } from '../../support/cleanup';
import { Collector } from '../../support/collector';
import { freePort, lineClient, tcpServer } from '../../support/sockets';
import { check } from '../../support/track';

/** A server whose flow echoes each command, unless it is `silent`. */
async function start({ password = '', remote = false, silent = false, ...config } = {}) {
  const port = config.port ?? (await freePort());
  const [requests, counts, problems] = [new Collector(), new Collector(), new Collector()];
  const request = (asked) => {
    requests.push(asked);
    if (!silent) server.interpreter.flow.reply(asked.id, `${asked.command} ${asked.argument}`);
  };
  const listener = {
    dispatcher: new Dispatcher(),
    language: 'en',
    send: request,
    serving: counts.push,
    cannotListen: problems.push,
    dropped: problems.push,
    shutdown: () => requests.push('shutdown'),
  };
  const server = new CommandServer(
    readServerSettings({ host: '127.0.0.1', ...config, port }, password),
    listener,
    () => !remote,
  );
  onCleanup(() => server.close());
  if (!config.port) await counts.next();
  return { server, requests, counts, problems, connect: () => lineClient(port) };
}

describe('the command server', () => {
  it('minds neither letter case, line ends, telnet negotiation nor a decimal comma', async () => {
    const { socket, replies } = await (await start()).connect();
    const negotiation = '\xff\xfd\x03\xff\xfb\x0a\xff\xfa\x1f\x00\x0d\xff\xf0';
    socket.write(`${negotiation}/T 23,05\r\n  /VOL   7 \r\0\n\n/Lng JP\r/ambix\bp\n`, 'latin1');
    assert.deepEqual(await replies.count(4), ['OK talk 23.05', 'OK volume 7', 'OK language JP', 'OK ambip']);
  });

  it('answers a bad argument with the usage', async () => {
    const { ask } = await (await start()).connect();
    for (const line of ['/vol', '/vol 101', '/vol -1', '/vol 5 5'])
      assert.equal(await ask(line), 'ERR usage: /volume <0-100>');
    for (const line of ['/t', '/t 1e3', '/t 6000']) assert.equal(await ask(line), 'ERR usage: /talk <seconds, 0-5999>');
    assert.equal(await ask('/lng fr'), 'ERR usage: /language <de|en|jp>');
    assert.equal(await ask('/ambip now'), 'ERR usage: /ambip');
    for (const line of ['hello', '/constructor'])
      assert.equal(await ask(line), 'ERR unknown command; /help lists them');
  });

  it('answers a client that has already closed its sending half', async () => {
    const { socket, replies, closed } = await (await start()).connect();
    socket.end('/ambip\n/vol 3');
    await closed;
    assert.deepEqual(replies.items, ['OK ambip', 'OK volume 3']);
  });

  it('gives ERR for a command that nothing answers', async () => {
    const { connect, requests } = await start({ silent: true });
    const clock = fakeClock();
    const reply = (await connect()).ask('/ambip');
    await requests.next();
    clock.tick(5000);
    assert.equal(await reply, 'ERR nothing in the flow answered /ambip within 5 s');
  });

  it("passes on the user's own commands, under the same access rules", async () => {
    const commands = [
      { name: '/Flag', changes: true },
      { name: 'weather', changes: false },
    ];
    const { ask } = await (await start({ commands, remote: true })).connect();
    assert.equal(await ask('/weather Today'), 'OK weather Today');
    assert.match(await ask('/flag red'), /^ERR not allowed/);
    assert.throws(() => readServerSettings({ commands: [{ name: 'vol' }] }), /\/vol exists already/);
  });

  it('leaves a club its own command when a later release brings one of that name', async () => {
    const { ask } = await (await start({ commands: [{ name: 'number' }] })).connect();
    assert.equal(await ask('/number of cars'), 'OK number of cars');
  });

  it('lets the network read, and change only after a login', async () => {
    const { connect, requests } = await start({ remote: true, password: 'Pit Lane', allowClose: true });
    const { ask } = await connect();
    for (const line of ['/vol 1', '/t 1', '/et', '/dt', '/lng de', '/tu', '/v', '/closeapplication'])
      assert.match(await ask(line), /^ERR not allowed.*\/login/);
    assert.deepEqual(requests.items, []);
    assert.deepEqual(
      [await ask('/ambip'), await ask('/l'), await ask('/login pit lane')],
      ['OK ambip', 'OK listening', 'ERR wrong password'],
    );
    assert.deepEqual([await ask('/LOGIN Pit Lane'), await ask('/vol 1')], ['OK logged in', 'OK volume 1']);
  });

  it('lets a trusted network change things, but not stop Node-RED unless that is switched on', async () => {
    const { ask } = await (await start({ remote: true, trustNetwork: true })).connect();
    assert.equal(await ask('/vol 1'), 'OK volume 1');
    assert.match(await ask('/closeapplication'), /^ERR .* switched off/);
  });

  it('locks an address for a minute after three failed logins, across connections', async () => {
    const { connect } = await start({ remote: true, password: 'right' });
    const clock = fakeClock();
    const login = async (password) => (await connect()).ask(`/login ${password}`);
    const locked = 'ERR too many failed logins; try again in 60 s';
    assert.deepEqual(
      [await login('a'), await login('b'), await login('c'), await login('right')],
      ['ERR wrong password', 'ERR wrong password', locked, locked],
    );
    clock.tick(60_000);
    assert.equal(await login('right'), 'OK logged in');
  });

  it('knows which addresses are this machine', () => {
    const local = (remoteAddress) => isFromThisMachine({ remoteAddress, localAddress: '192.0.2.1' });
    assert.deepEqual(['::1', '::ffff:127.0.0.1', '192.0.2.1', '192.0.2.127', '::1:2', undefined].map(local), [
      true,
      true,
      true,
      false,
      false,
      false,
    ]);
  });

  for (const path of ['/', `/${'x'.repeat(2000)}`]) {
    it(`closes a connection that speaks HTTP with a path of ${path.length} bytes`, async () => {
      const { connect, requests } = await start();
      const { socket, closed, replies } = await connect();
      socket.write(`POST ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n/vol 0\n`);
      await closed;
      assert.deepEqual([requests.items, replies.items], [[], []]);
    });
  }

  it('refuses a line over 1 KiB once, however long it goes on', async () => {
    const { ask, socket, replies } = await (await start()).connect();
    assert.equal(await ask('/ambip'.padEnd(1024)), 'OK ambip');
    socket.write(`/vol 1${' '.repeat(5_000_000)}/vol 2\n/vol 3\n`);
    assert.deepEqual(await replies.count(2), ['ERR line too long; the limit is 1024 bytes', 'OK volume 3']);
  });

  it('answers a flood of commands in order, and another client meanwhile', async () => {
    const { connect } = await start();
    const [flood, other] = [await connect(), await connect()];
    const volumes = Array.from({ length: 10_000 }, (_, i) => i % 101);
    flood.socket.write(volumes.map((volume) => `/vol ${volume}\n`).join(''));
    await other.ask('/ambip');
    assert.ok(flood.replies.items.length < volumes.length);
    assert.deepEqual(
      await flood.replies.count(volumes.length),
      volumes.map((volume) => `OK volume ${volume}`),
    );
  });

  it('lets a client that does not read its replies wait, instead of piling them up', async () => {
    const { connect, problems } = await start();
    const [deaf, other] = [await connect(), await connect()];
    deaf.socket.pause().write(`${'/help\n'.repeat(10_000)}/exit\n`);
    // Clients take turns, so this outlasts the 17 MB of replies that the first has asked for.
    other.socket.write('/sl\n'.repeat(12_000));
    await other.replies.count(12_000);
    assert.deepEqual(problems.items, []);
    deaf.socket.resume();
    await deaf.closed;
    assert.equal(deaf.replies.items.at(-1), 'OK bye');
  });

  it('turns the 101st client away', async () => {
    const { connect, counts } = await start();
    for (let i = 0; i < 100; i++) await connect();
    await counts.find((count) => count === 100);
    const { replies, closed } = await connect();
    await closed;
    assert.deepEqual(replies.items, ['ERR too many clients; the limit is 100']);
  });

  it('drops a listener that stops reading, while another misses nothing', async () => {
    const { connect, server, problems } = await start();
    const [stalled, reading] = [await connect(), await connect()];
    await Promise.all([stalled.ask('/l'), reading.ask('/l')]);
    stalled.socket.pause();
    for (let n = 0; problems.items.length === 0; n++) {
      server.broadcast({ n, filler: 'x'.repeat(50_000) });
      assert.equal((await reading.laps.next()).n, n);
    }
    assert.match(problems.items[0].message, /stopped reading, and 1 MiB/);
  });

  it('waits for a port that is in use', async () => {
    const clock = fakeClock();
    const other = await tcpServer();
    const { problems, counts, connect } = await start({ port: other.port });
    assert.match((await problems.next()).message, new RegExp(`^Port ${other.port} is in use`));
    await other.close();
    clock.tick(5000);
    await counts.next();
    assert.equal(await (await connect()).ask('/ambip'), 'OK ambip');
  });

  it('fuzz: reads the same lines from any bytes however they are cut, and parses or refuses each', () => {
    const piece = fc.oneof(
      fc.uint8Array(),
      fc
        .constantFrom('/vol ', '/t ', '/strike ', '\n', '\xff', '\xfa', '\xf0', '1', 'x'.repeat(600))
        .map((s) => Buffer.from(s, 'latin1')),
    );
    check(
      fc.property(fc.array(piece, { size: 'medium' }), (pieces) => {
        const reader = new LineReader();
        const lines = pieces.flatMap((bytes) => [...reader.push(Buffer.from(bytes))]);
        assert.deepEqual(lines, [...new LineReader().push(Buffer.concat(pieces))]);
        for (const { text } of lines) {
          assert.ok(text.length <= 1024);
          try {
            assert.ok(COMMANDS.includes(readLine(text, COMMANDS).command));
          } catch (error) {
            assert.ok(error instanceof Problem, text);
          }
        }
      }),
      1000,
    );
  });
});
