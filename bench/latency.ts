import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { openSync, writeFileSync } from 'node:fs';
import { Socket, connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { passingFrame } from '../cli/simulator/frames';
import { onCleanup, scratchFolder } from '../test/support/cleanup';
import { clubServer, freePort, tcpServer } from '../test/support/sockets';
import { median, quantile, report, reportRatio, startCrowd, startExample, startNodeRed } from './rig';

const [WARM_UP, SAMPLES, PAUSE_MS] = [300, 700, 20];

/** Each probe's milliseconds from `send` to the next data on `socket`. The probes take turns, so that noise hits all. */
async function sample(probes: { send(): void; socket: Socket }[], samples = SAMPLES): Promise<number[][]> {
  const times = probes.map(() => []);
  for (let round = 0; round < WARM_UP + samples; round++) {
    for (const [index, { send, socket }] of probes.entries()) {
      let arrivedMs;
      const arrived = new Promise((resolve) =>
        socket.prependOnceListener('data', () => resolve((arrivedMs = performance.now()))),
      );
      const sentMs = send() ?? performance.now();
      await arrived;
      if (round >= WARM_UP) times[index].push(arrivedMs - sentMs);
      await sleep(PAUSE_MS);
    }
  }
  return times;
}

/** Sends a lap, and returns when its frame was handed to the socket. */
function sender({ decoder, lap }) {
  let sentMs;
  const write = decoder.server.write.bind(decoder.server);
  decoder.server.write = (socket, bytes) => ((sentMs = performance.now()), write(socket, bytes));
  return () => (lap(), sentMs);
}

export async function listening(): Promise<void> {
  const [source, port] = [await tcpServer(), await freePort()];
  const node = { z: 'tab', x: 0, y: 0, host: '127.0.0.1' };
  await startNodeRed(
    [
      { id: 'tab', type: 'tab' },
      {
        ...node,
        id: 'in',
        type: 'tcp in',
        server: 'client',
        port: source.port,
        datamode: 'stream',
        datatype: 'buffer',
        wires: [['out']],
      },
      { ...node, id: 'out', type: 'tcp out', beserver: 'server', port },
    ],
    { withPackage: false },
  );
  const [input, output] = [await source.connections.next(), connect(port, '127.0.0.1').resume()];
  onCleanup(() => output.destroy());
  const frame = passingFrame({ passingNumber: 1, transponder: 1, decoderTimeUs: 1, strength: 1, hits: 1 }, '040A0B');
  const example = await startExample({ uploadUrl: (await clubServer()).url });
  const relayed = () => {
    const sentMs = performance.now();
    input.write(frame);
    return sentMs;
  };
  const [ours, relay] = await sample([
    { send: sender(example), socket: example.listener.socket },
    { send: relayed, socket: output },
  ]);
  reportRatio('Passing to /listen, median, against a tcp in to tcp out relay', median(ours), median(relay), 'ms');
  reportRatio('Passing to /listen, p99', quantile(ours, 0.99), quantile(relay, 0.99), 'ms');
}

export async function crowd(): Promise<void> {
  const [alone, crowded] = [await startExample(), await startExample()];
  // The others live in a process of their own. The measured listener joins after them, and so is served last.
  crowded.listener.socket.destroy();
  const others = await startCrowd(crowded, { listeners: 99, pages: 30 });
  const last = connect({ port: crowded.commandPort, host: '127.0.0.1' });
  onCleanup(() => last.destroy());
  last.write('/listen\n');
  await once(last, 'data');
  const [many, one] = await sample([
    { send: sender(crowded), socket: last },
    { send: sender(alone), socket: alone.listener.socket },
  ]);
  reportRatio('Last of 100 listeners, with 30 pages, median, against one listener', median(many), median(one), 'ms');
  reportRatio('Last of 100 listeners, p99', quantile(many, 0.99), quantile(one, 0.99), 'ms');
  const { laps } = await others();
  report(
    'Laps missed by the 98 other listeners that read',
    `${laps.reduce((missed, count) => missed + WARM_UP + SAMPLES - count, 0)}`,
  );
}

export async function streams(): Promise<void> {
  const [alone, crowded] = [await startExample(), await startExample()];
  await Promise.all([startCrowd(alone, { pages: 1 }), startCrowd(crowded, { pages: 200 })]);
  const [many, one] = await sample(
    [crowded, alone].map((example) => ({ send: sender(example), socket: example.listener.socket })),
  );
  reportRatio('Passing to /listen with 200 open pages, median, against one', median(many), median(one), 'ms');
  reportRatio('Passing to /listen with 200 open pages, p99', quantile(many, 0.99), quantile(one, 0.99), 'ms');
}

export async function speaking(): Promise<void> {
  // The real aplay writes what it is handed into a pipe that is read here.
  const folder = scratchFolder();
  const [pipe, config] = [join(folder, 'pipe'), join(folder, 'alsa.conf')];
  execFileSync('mkfifo', [pipe]);
  writeFileSync(config, `pcm.!default { type file; slave.pcm { type null }; file "${pipe}"; format raw }\n`);
  const socket = new Socket({ fd: openSync(pipe, 'r+'), writable: false }).resume();
  onCleanup(() => socket.destroy());
  const env = { ALSA_CONFIG_PATH: config };
  const example = await startExample({ env });
  const bare = fork(join(__dirname, 'bare-aplay.cjs'), { execArgv: [], env: { PATH: process.env.PATH, ...env } });
  onCleanup(() => bare.kill());
  const [ours, alone] = await sample(
    [
      { send: sender(example), socket },
      { send: () => void bare.send('play'), socket },
    ],
    300,
  );
  reportRatio('Passing to first sample, against starting aplay alone', median(ours), median(alone), 'ms');
}
