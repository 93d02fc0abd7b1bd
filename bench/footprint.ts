import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from '../test/support/bridge';
import { scratchFolder } from '../test/support/cleanup';
import { eventually } from '../test/support/collector';
import { recordSyncs, syncEvents } from '../test/support/power-cut';
import { clubServer } from '../test/support/sockets';
import { megabytes, report, startCrowd, startExample, startNodeRed } from './rig';

const REST_MS = 60_000;

export async function drive({ lap, listener }, laps: number): Promise<void> {
  for (let driven = 0; driven < laps; driven += 10) {
    for (let i = 0; i < 10; i++) lap();
    (await listener.laps.count(10)).length = 0;
  }
}

export async function memory(): Promise<void> {
  const club = await clubServer();
  const [baseline, example] = [
    await startNodeRed([], { withPackage: false }),
    await startExample({ uploadUrl: club.url }),
  ];
  await startCrowd(example, { pages: 50 });
  const uploaded = (count: number) => eventually(() => club.accepted.items.length >= count, 900_000);
  // The laps are driven in a meeting's first race, by named drivers, with the beep on.
  await drive(example, 20);
  const names = Array.from({ length: 12 }, (_, car) => `/name ${1_000_000 + car} Driver ${car}`);
  for (const line of [...names, '/beep on', '/meeting plan heat=12 countdown=0', '/meeting next'])
    await example.listener.ask(line);
  await drive(example, 100_000);
  await uploaded(100_000);
  const busy = await example.usage();
  await sleep(REST_MS);
  const rested = await Promise.all([example.usage(), baseline.usage()]);
  report(
    'Resident memory after 100,000 laps and a minute of rest, in a meeting with 50 pages open',
    `${megabytes(rested[0].rss - rested[1].rss)} more (${megabytes(rested[0].rss)} against ${megabytes(rested[1].rss)}; ${megabytes(busy.rss)} before the rest)`,
  );

  await sleep(REST_MS);
  const idle = await Promise.all([example.usage(), baseline.usage()]);
  const [ours, bare] = idle.map(({ cpuMs }, i) => (100 * (cpuMs - rested[i].cpuMs)) / REST_MS);
  report(
    'CPU with the track empty',
    `${(ours - bare).toFixed(2)} % of a core more (${ours.toFixed(2)} against ${bare.toFixed(2)} %)`,
  );

  const heaps = [(await example.usage('collect')).heapUsed];
  for (const total of [200_000, 300_000]) {
    await drive(example, 100_000);
    await uploaded(total);
    await sleep(5000);
    heaps.push((await example.usage('collect')).heapUsed);
  }
  report('Heap in use after 100,000, 200,000 and 300,000 laps', heaps.map(megabytes).join(', '));
}

/** At a real track's pace, since the writes are grouped by time: twelve cars on 24-second laps. */
export async function disk(): Promise<void> {
  const laps = 1000;
  const log = join(scratchFolder(), 'syncs');
  const { lap } = await startExample({
    uploadUrl: (await clubServer()).url,
    nodeArgs: recordSyncs,
    env: { AMB_SYNC_LOG: log },
  });

  for (let driven = 1; driven <= laps; driven++) {
    await sleep(2000, lap());
    if (driven !== 60 && driven !== laps) continue;
    const events = syncEvents(log).filter(({ names, size }) => names || size > 0);
    const sizes = new Map();
    const grown = events.map(
      ({ path, size = 0 }) => [size - (sizes.get(path) ?? 0), sizes.set(path, size)][0] as number,
    );
    const [syncs, bytes] = [events.length, grown.reduce((sum, more) => sum + Math.max(0, more), 0)];
    report(
      `Per 1,000 laps, from the first ${driven}, start-up included`,
      `${megabytes((bytes * 1000) / driven)} written, ${Math.round((syncs * 1000) / driven)} syncs`,
    );
  }
}

export function sizes(): void {
  const [{ size }] = JSON.parse(
    execFileSync('npm', ['pack', '--dry-run', '--json', '--ignore-scripts'], { cwd: root, encoding: 'utf8' }),
  );
  report('The tarball', megabytes(size));
}
