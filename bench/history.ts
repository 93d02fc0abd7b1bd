import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Reports } from '../dist/nodes/board/reports';
import { viewOf } from '../dist/nodes/release-1/view';
import { Logbook } from '../dist/nodes/session/logbook';
import { scratchFolder } from '../test/support/cleanup';
import { median, reportRatio, startExample } from './rig';

/** A store that laps can be poured into, without Node-RED. */
function openTrack(folder: string) {
  const track = new Logbook(folder, { changed() {}, warn: console.warn });
  const reports = new Reports(track);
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
        time: '2026-01-01T12:00:00.000Z',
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
  return { track, reports, drive };
}

export async function lapCost(): Promise<void> {
  const microseconds = async (transponders: number, lapsBefore: number): Promise<number[]> => {
    const { track, reports, drive } = openTrack(scratchFolder());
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
      await timed(() => JSON.stringify(viewOf(reports, String)), 1),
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
  reportRatio("The dashboard's view, made once a second at most, likewise", largeView, smallView, 'µs');
}

export async function startUp(): Promise<void> {
  const full = scratchFolder();
  const { track, drive } = openTrack(join(full, 'amb-timing/laps'));
  for (let session = 1; session <= 2000; session++) {
    track.store.sessions.start(`Practice ${session}`);
    drive(500, 100);
    if (session % 50 === 0) await track.store.writer.stored();
  }
  await track.close();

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
