import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import sinon from 'sinon';
import { scratchFolder } from '../test/support/cleanup';
import { openMeeting } from '../test/support/meeting';
import { laps } from '../test/support/races';
import { median, megabytes, quantile, report, reportRatio, startExample } from './rig';

const MEETINGS = 50;
const CLASS_SIZE = 40;
/** A class has four heats in each of four rounds, and four finals. */
const RACES_OF_CLASS = 20;

/** Runs a whole season, and returns the user folder that holds it. */
async function runSeason(classes: number): Promise<string> {
  const userDir = scratchFolder();
  const club = openMeeting({ folder: join(userDir, 'amb-timing/races') });
  await club.give('/season start name=Benchmark count=40');
  for (let night = 0; night < MEETINGS; night++) {
    for (let number = 0; number < classes; number++) {
      const entries = Array.from({ length: CLASS_SIZE }, (_, car) => String(1000 + CLASS_SIZE * number + car));
      const options = { start: 'gate', finalStart: 'gate', first: 'line' };
      await club.give({ command: 'meeting', action: 'plan', class: `Class ${number}`, options, entries });
    }
    for (let race = 0; race < RACES_OF_CLASS * classes; race++) {
      await club.command('next');
      club.drive((car) => laps(1, 20 + ((car * 7919 + race * 31 + night * 577) % 997) / 500, 15));
    }
    await club.command('end');
    club.events.length = 0;
  }
  await club.close();
  return userDir;
}

/** Milliseconds for the table after each correction of an old final, once the timer has been started afresh. */
async function tableCosts(userDir: string, classes: number): Promise<number[]> {
  const club = openMeeting({ folder: join(userDir, 'amb-timing/races') });
  const reads = sinon.spy(club.office.files, 'read');
  await club.office.seasons.report();
  const costs = [];
  let otherRacesRead = 0;
  for (let night = 1; night <= 40; night++) {
    const final = night * RACES_OF_CLASS * classes;
    const [winner] = (await club.office.races.report(final)).results;
    const before = JSON.stringify(await club.office.seasons.report());
    reads.resetHistory();
    const start = process.cpuUsage();
    await club.give(`/race penalty ${winner.transponder} laps=2 race=${final}`);
    const after = await club.office.seasons.report();
    const { user, system } = process.cpuUsage(start);
    costs.push((user + system) / 1000);
    if (JSON.stringify(after) === before) throw new Error('The correction has not changed the table.');
    otherRacesRead += reads.args.filter(([id]) => id !== final).length;
  }
  report(`Other races read for 40 corrections, with ${classes * CLASS_SIZE} entries`, String(otherRacesRead));
  await club.close();
  return costs.slice(10);
}

async function exportWhileTiming(userDir: string): Promise<void> {
  const { url, lap, listener, usage } = await startExample({ userDir });
  // The device here plays in no time, so the speaker would start 60 programs a second, and those would be measured.
  await listener.ask('/disabletalk');
  let peakBytes = 0;
  const delaysUntil = async (isDone: (count: number) => boolean): Promise<number[]> => {
    const delays = [];
    while (!isDone(delays.length)) {
      const sentMs = performance.now();
      lap();
      await listener.laps.next();
      delays.push(performance.now() - sentMs);
      peakBytes = Math.max(peakBytes, (await usage()).rss);
      await sleep(20);
    }
    return delays;
  };
  await fetch(`${url}/amb/season`).then((response) => response.arrayBuffer());
  const quiet = (await delaysUntil((count) => count === 600)).slice(300);
  const restingBytes = (peakBytes = (await usage()).rss);

  let zipBytes = 0;
  let isDone = false;
  const startMs = performance.now();
  const download = fetch(`${url}/amb/results.zip`).then(async ({ body }) => {
    for await (const piece of body) zipBytes += piece.length;
    isDone = true;
  });
  const [held] = await Promise.all([delaysUntil(() => isDone), download]);
  report('The website', `${megabytes(zipBytes)} in ${((performance.now() - startMs) / 1000).toFixed(0)} s`);
  const [slowest, p99, slowestBefore] = [quantile(held, 1), quantile(held, 0.99), quantile(quiet, 1)].map(Math.round);
  report(
    `The slowest of ${held.length} live laps meanwhile`,
    `${slowest} ms (p99 ${p99} ms; ${slowestBefore} ms before)`,
  );
  report('Resident memory at its peak', `${megabytes(peakBytes - restingBytes)} more`);
}

export async function championship(): Promise<void> {
  const [small, large] = [await runSeason(1), await runSeason(10)];
  const [smallCosts, largeCosts] = [await tableCosts(small, 1), await tableCosts(large, 10)];
  reportRatio(
    'The CPU for a correction and the table after it, with 50 meetings of 400 entries against 40',
    median(largeCosts),
    median(smallCosts),
    'ms',
  );
  await exportWhileTiming(large);
}
