import { join } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Club } from '../dist/nodes/club/club';
import { liveBoard } from '../dist/nodes/http/live/live';
import { scratchFolder } from '../test/support/cleanup';
import { lineClient } from '../test/support/sockets';
import { median, quantile, report, reportRatio, startExample } from './rig';

/** A store that laps can be poured into, without Node-RED. Its first hundred transponders have names. */
function openTrack(folder: string) {
  const track = new Club(folder, { changed() {}, warn: console.warn });
  const roster = Array.from({ length: 100 }, (_, car) => ({
    transponder: String(1_000_000 + car),
    name: `Driver ${car}`,
    spoken: '',
    class: 'Stock',
  }));
  track.takeList('upload', roster);
  let count = 0;
  const drive = (laps: number, transponders: number): void => {
    for (let i = 0; i < laps; i++) {
      const [transponder, decoderTimeUs] = [
        String(1_000_000 + (++count % transponders)),
        1_750_000_000_000_000 + Math.floor(count / transponders) * 24e6,
      ];
      const passing = {
        transponder,
        transponderNumber: Number(transponder),
        passingNumber: count,
        decoderId: '040A0B',
        decoderTimeUs,
        time: new Date().toISOString(),
      };
      const extras = {
        strength: 100,
        hits: 30,
        flags: 0,
        voltage: null,
        temperature: null,
        recovered: false,
        afterGap: false,
      };
      track.store.add({
        ...passing,
        ...extras,
        id: `040A0B-${count}-${transponder}-${decoderTimeUs}`,
        lapTimeMs: 23_000 + ((count * 7919) % 997),
      });
    }
  };
  return { track, drive };
}

export async function lapCost(): Promise<void> {
  const microseconds = async (transponders: number, lapsBefore: number): Promise<number[]> => {
    const { track, drive } = openTrack(scratchFolder());
    for (let driven = 0; driven < lapsBefore; driven += 25_000) {
      drive(Math.min(25_000, lapsBefore - driven), transponders);
      await track.store.writer.stored();
    }
    const timed = async (work: () => void, repeats: number): Promise<number> => {
      const times = [];
      for (let round = 0; round < 21; round++) {
        const startMs = performance.now();
        work();
        times.push(((performance.now() - startMs) * 1000) / repeats);
        await nextTurn();
      }
      return median(times);
    };
    const costs = [
      await timed(() => drive(50, transponders), 50),
      await timed(() => JSON.stringify(liveBoard(track)), 1),
    ];
    await track.close();
    return costs;
  };
  const rounds = [];
  // Each round times a few milliseconds only, so a handful would mostly measure the machine's other work.
  for (let round = 0; round < 31; round++)
    rounds.push([...(await microseconds(200, 50_000)), ...(await microseconds(20, 5000))]);
  const [large, largeView, small, smallView] = [0, 1, 2, 3].map((column) => median(rounds.map((row) => row[column])));
  reportRatio('A lap with 200 transponders and 50,000 laps, against 20 and 5,000', large, small, 'µs');
  reportRatio("The page's rows, made ten times a second at most, likewise", largeView, smallView, 'µs');
}

/** Makes a user folder with that many sessions of 500 laps each. */
async function storeWith(sessions: number): Promise<string> {
  const userDir = scratchFolder();
  const { track, drive } = openTrack(join(userDir, 'amb-timing/laps'));
  for (let session = 1; session <= sessions; session++) {
    track.store.sessions.start(`Practice ${session}`);
    drive(500, 100);
    if (session % 10 === 0) await track.store.writer.storedSoon();
  }
  await track.close();
  return userDir;
}

export async function rename(): Promise<void> {
  const timers = [];
  for (const sessions of [2000, 2]) {
    const { commandPort, url } = await startExample({ userDir: await storeWith(sessions) });
    timers.push({ url, marshal: await lineClient(commandPort), times: [] });
  }
  for (let round = 0; round < 41; round++)
    for (const { url, marshal, times } of timers) {
      const startMs = performance.now();
      const reply = await marshal.ask(`/rename Driver ${round} -> Pilot ${round}`);
      const records = await (await fetch(`${url}/amb/records`)).json();
      times.push(performance.now() - startMs);
      if (!records.some(({ driver }) => driver === `Pilot ${round}`)) throw new Error(reply);
    }
  const [large, small] = timers.map(({ times }) => median(times));
  reportRatio('A rename, until the records show it, with 1,000,000 laps against 1,000', large, small, 'ms');
}

export async function startUp(): Promise<void> {
  const full = await storeWith(2000);

  const untilFirstLap = async (userDir: string): Promise<number> => {
    const startMs = performance.now();
    const { lap, listener, stop } = await startExample({ userDir });
    lap();
    await listener.laps.next();
    const elapsedMs = performance.now() - startMs;
    await stop();
    return elapsedMs;
  };
  const rounds = [];
  for (let round = 0; round < 7; round++)
    rounds.push([await untilFirstLap(full), await untilFirstLap(scratchFolder())]);
  reportRatio(
    'Start to first lap with 1,000,000 laps in 2,000 sessions, against an empty store',
    median(rounds.map(([a]) => a)),
    median(rounds.map(([, b]) => b)),
    'ms',
  );
}

export async function strike(): Promise<void> {
  const userDir = scratchFolder();
  const { track, drive } = openTrack(join(userDir, 'amb-timing/laps'));
  for (let part = 0; part < 4; part++) {
    drive(24_000, 100);
    await track.store.writer.stored();
  }
  await track.close();
  const { lap, listener, commandPort } = await startExample({ userDir });
  const marshal = await lineClient(commandPort);
  // The device here plays in no time, so the speaker would start 60 programs a second, and those would be measured.
  await marshal.ask('/disabletalk');
  const delays = async (isDone: (count: number) => boolean): Promise<number[]> => {
    const found = [];
    while (!isDone(found.length)) {
      const sentMs = performance.now();
      lap();
      await listener.laps.next();
      found.push(performance.now() - sentMs);
      await sleep(10);
    }
    return found;
  };
  const quiet = (await delays((count) => count === 600)).slice(300);
  let reply: string;
  const startMs = performance.now();
  void marshal.ask('/strike 1000050 500').then((line) => (reply = line));
  const held = await delays(() => reply !== undefined);
  if (!reply.startsWith('OK')) throw new Error(reply);
  const longest = (times: number[]) => `${quantile(times, 1).toFixed(1)} ms`;
  const took = `${((performance.now() - startMs) / 1000).toFixed(1)} s`;
  report(
    'Slowest live lap while one is struck in a session of nearly 100,000',
    `${longest(held)} of ${held.length}, in the ${took} that it took; ${longest(quiet)} otherwise`,
  );
}

export async function season(): Promise<void> {
  const startClub = async (years: number) => {
    const userDir = scratchFolder();
    const { track, drive } = openTrack(join(userDir, 'amb-timing/laps'));

    const { clock } = track.store.sessions;
    // Two club days a week, with 500 laps by 50 drivers on each.
    for (let day = 104 * years - 1; day >= 0; day--) {
      clock.set({ atMs: Date.now() - day * 3.5 * 86_400_000, zoneMinutes: 0 });
      track.store.sessions.timeline.last = undefined;
      drive(500, 50);
      await track.store.writer.storedSoon();
    }
    await track.close();
    return (await startExample({ userDir })).url;
  };
  const urls = [await startClub(10), await startClub(1)];
  const times = [[], []];
  for (let round = 0; round < 25; round++)
    for (const [index, url] of urls.entries()) {
      const startMs = performance.now();
      const days = await (await fetch(`${url}/amb/page/season?key=%40driver%2020%0Astock`)).json();
      if (days.length < 100 || days.length > 106) throw new Error(`The season has ${days.length} days`);
      times[index].push(performance.now() - startMs);
    }
  reportRatio("A driver's season with ten years stored, against one year", median(times[0]), median(times[1]), 'ms');
}
