import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeWav } from '../nodes/talk/wav';
import { scratchFolder } from '../test/support/cleanup';
import { eventually } from '../test/support/collector';
import { megabytes, report, startExample } from './rig';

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
  const { decoder, listener, lap, commandPort, usage, log, url } = await startExample({ userDir });
  const client = async () => {
    const socket = connect(commandPort, '127.0.0.1').on('error', () => {});
    await once(socket, 'connect');
    return socket;
  };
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
      const sockets = await Promise.all(Array.from({ length: 99 }, client));
      for (const socket of sockets) void pour(socket, Buffer.from('x\n'.repeat(32_768)), Infinity);
      await sleep(20_000);
      for (const socket of sockets) socket.destroy();
    },
    'a flood of 2,000 downloads': async () => {
      for (let i = 0; i < 20; i++)
        await Promise.all(Array.from({ length: 100 }, async () => (await fetch(`${url}/amb/laps.csv`)).arrayBuffer()));
    },
    'a million transponders with a lap each': async () => {
      for (let first = 10_000_000; first < 11_000_000; first += 500, atMs += 25_000) {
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
