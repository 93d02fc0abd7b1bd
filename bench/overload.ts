import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { statusFrame } from '../cli/simulator/frames';
import { encodeWav } from '../nodes/outputs/talk/wav';
import { scratchFolder } from '../test/support/cleanup';
import { eventually } from '../test/support/collector';
import { freePort } from '../test/support/sockets';
import { workbook } from '../test/support/workbook';
import { megabytes, PASSWORD, report, startExample } from './rig';

async function pour(socket, chunk: Buffer, times: number): Promise<void> {
  for (let i = 0; i < times && socket.writable; i++) await new Promise((resolve) => socket.write(chunk, resolve));
}

/** Goes past the limits, one after another, in one Node-RED with a Pi's heap. It must still time a lap after each. */
export async function overload(): Promise<void> {
  const userDir = scratchFolder();
  mkdirSync(join(userDir, 'Media_de'));
  writeFileSync(
    join(userDir, 'Media_de/Komma.wav'),
    encodeWav({ rate: 16_000, samples: new Int16Array(100) })
      .fill(0xff, 4, 8)
      .fill(0xff, 40, 44),
  );
  const udpPort = await freePort();
  const env = { AMB_DISCOVERY: `127.0.0.1:${udpPort}` };
  const { decoder, listener, lap, commandPort, scoreboardPort, usage, log, url } = await startExample({ userDir, env });
  const webPort = Number(new URL(url).port);
  const client = async (port = commandPort) => {
    const socket = connect(port, '127.0.0.1').on('error', () => {});
    await once(socket, 'connect');
    return socket;
  };
  const login = {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ password: PASSWORD }),
  };
  const { token } = await (await fetch(`${url}/amb/desk/login`, login)).json();
  const megabyte = Buffer.alloc(2 ** 20, 'A');
  let atMs = 1e9;
  const cross = (transponder: number, afterMs: number) =>
    decoder.pass({ transponder, atMs: atMs + afterMs, strength: 1, hits: 1 });

  const trials = {
    'a WAV header that claims 4 GB': () => (lap(), listener.ask('/talk 1')),
    'an endless frame (500 MB)': async () => {
      const [socket] = decoder.server.clients;
      socket.write(Buffer.of(0x8e));
      await pour(socket, megabyte, 500);
    },
    'an endless line (500 MB)': async () => {
      const socket = await client();
      await pour(socket.resume(), megabyte, 500);
      socket.destroy();
    },
    '20 s of one-letter commands from 99 clients that never read': async () => {
      const sockets = await Promise.all(Array.from({ length: 99 }, () => client()));
      for (const socket of sockets) void pour(socket, Buffer.from('x\n'.repeat(32_768)), Infinity);
      await sleep(20_000);
      for (const socket of sockets) socket.destroy();
    },
    '10,100 edits of a meeting, then 600 entries in another, crossing with the beep on': async () => {
      const ask = (lines: string[]) => Promise.all(lines.map((line) => listener.ask(line)));
      await ask(['/beep on', '/meeting enter 4000000']);
      for (let round = 0; round < 202; round++)
        await ask(Array.from({ length: 50 }, (_, edit) => `/meeting auto ${3000 + (edit % 2)}`));
      await ask(['/meeting end']);
      for (let car = 0; car < 600; car++) {
        await ask([`/meeting enter ${4_000_000 + car} class=C${car % 20}`]);
        for (const afterMs of [0, 25_000]) cross(4_000_000 + car, afterMs);
      }
      await ask(['/meeting plan class=C1 rounds=20 heat=1', '/meeting plan class=C2']);
    },
    '20,000 requests to every open route, 100 at a time': async () => {
      const routes = [
        '',
        'laps.csv',
        'board',
        'race',
        'race.csv',
        'meeting',
        'meeting.csv',
        'meeting.html',
        'page/meetings',
        'logo',
        'desk/meeting',
        'desk/devices',
        'page/session',
        'page/driver?key=x',
        'page/season',
        'page/records',
        'page/races',
        'desk/state',
        'desk/laps',
        'desk/drivers.csv',
      ];
      for (let i = 0; i < 200; i++)
        await Promise.all(
          Array.from({ length: 100 }, async (_, n) =>
            (await fetch(`${url}/amb/${routes[n % routes.length]}`)).arrayBuffer(),
          ),
        );
    },
    '1,000 pages and 200 scoreboards that never read, through 20,000 laps': async () => {
      const sockets = [];
      while (sockets.length < 1200) sockets.push(await client(sockets.length < 1000 ? webPort : scoreboardPort));
      for (const socket of sockets)
        socket.write(
          'GET /amb/events HTTP/1.1\r\nHost: timer\r\n\r\n'.padEnd(socket.remotePort === webPort ? 0 : 100_000),
        );
      for (let round = 0; round < 200; round++, atMs += 25_000) {
        for (let car = 0; car < 100; car++) cross(5_000_000 + car, car + round);
        await sleep(100);
      }
      for (const socket of sockets) socket.destroy();
    },
    'oversized rosters, an endless upload (500 MB), and 10,000 guesses at the password': async () => {
      const upload = (body, password) =>
        fetch(`${url}/amb/desk/roster`, {
          method: 'POST',
          body,
          headers: { 'Content-Type': 'application/octet-stream', 'X-Amb-Password': password },
        });
      for (const file of [
        workbook({ One: ' '.repeat(400e6) }),
        workbook({ One: '<row><c><v>1</v></c></row>'.repeat(700_000) }),
        Buffer.from('1234567,A\n'.repeat(499_000)),
      ])
        await (await upload(file, PASSWORD)).text();
      const socket = await client(webPort);
      const headers = `Host: timer\r\nContent-Type: application/octet-stream\r\nX-Amb-Password: ${PASSWORD}\r\nTransfer-Encoding: chunked`;
      socket.resume().write(`POST /amb/desk/roster HTTP/1.1\r\n${headers}\r\n\r\n${(500 * 2 ** 20).toString(16)}\r\n`);
      await pour(socket, megabyte, 500);
      socket.destroy();
      for (let i = 0; i < 100; i++)
        await Promise.all(Array.from({ length: 100 }, async () => (await upload('', 'guess')).text()));
    },
    'logos and backups of 100 MB': async () => {
      const headers = { 'Content-Type': 'application/octet-stream', 'X-Amb-Token': token };
      const body = Buffer.alloc(100e6);
      for (const route of ['logo', 'restore'])
        await fetch(`${url}/amb/desk/${route}`, { method: 'POST', headers, body }).catch(() => undefined);
    },
    '200,000 made-up decoders': async () => {
      const socket = createSocket('udp4');
      for (let id = 100_000; id < 300_000; id++) {
        if (id % 10_000 === 0) await fetch(`${url}/amb-timing/amb-decoder-in/found`);
        await new Promise((sent) => socket.send(statusFrame(1, String(id)), udpPort, '127.0.0.1', sent));
      }
      socket.close();
    },
    '100,000 transponders with a lap each, in a race': async () => {
      await listener.ask('/meeting end');
      await listener.ask('/race start time=86400 start=staggered countdown=0');
      for (let first = 10_000_000; first < 10_100_000; first += 500, atMs += 25_000) {
        for (const afterMs of [0, 25_000]) for (let car = 0; car < 500; car++) cross(first + car, afterMs);
        await listener.laps.find(({ transponder }) => transponder === String(first + 499));
        listener.laps.items.length = 0;
      }
    },
  };
  for (const [trial, run] of Object.entries(trials)) {
    const [linesBefore, startMs] = [log.items.length, performance.now()];
    let peak = 0;
    let running = true;
    const watching = eventually(async () => ((peak = Math.max(peak, (await usage()).heapUsed)), !running), 3_600_000);
    await run();
    running = false;
    await watching;
    await eventually(() => decoder.server.clients.size > 0);
    atMs += 200_000;
    const { passingNumber } = [cross(7, 0), cross(7, 25_000)][1];
    atMs += 25_000;
    await listener.laps.find((found) => found.passingNumber === passingNumber);
    report(
      `After ${trial}`,
      `still timing; heap at most ${megabytes(peak)}, ${log.items.length - linesBefore} log lines, ${((performance.now() - startMs) / 1000).toFixed(0)} s`,
    );
  }
}
