import { setImmediate as nextTurn } from 'node:timers/promises';
import { readFields } from '../dist/nodes/base/settings';
import { RaceOffice } from '../dist/nodes/racing/race-office';
import { readRules } from '../dist/nodes/racing/race/rules';
import { raceFields } from '../dist/nodes/racing/race/settings';
import { scratchFolder } from '../test/support/cleanup';
import { median, reportRatio } from './rig';

const LAP_US = 23e6;
const BATCH = 20;

/** Microseconds for each crossing of a race's last five minutes, and for working its standings out after each batch. */
async function costs(cars: number, seconds: number): Promise<{ laps: number[]; reviews: number[] }> {
  const settings = readFields(raceFields, { start: 'gate', time: seconds, minLapTime: 10 });
  const listener = { event() {}, changed() {}, warn: console.warn, language: 'en' };
  const office = new RaceOffice(scratchFolder(), settings, listener);
  office.attach(settings, undefined, listener);
  const { control, writer } = office;
  control.start(readRules({}, settings));
  const cross = (transponder: string, timeUs: number) =>
    control.take({ transponder, decoderId: 'A', decoderTimeUs: 1.75e15 + timeUs }, { epoch: 1, gaps: 0 });
  const names = Array.from({ length: cars }, (_, car) => String(1_000_000 + car));
  cross('9992', 0);
  const found = { laps: [], reviews: [] };
  const timeOf = (count: number) => Math.round((count * LAP_US) / cars) + ((count * 7919) % 997) * 100;
  for (let count = 1; timeOf(count + BATCH) < seconds * 1e6; count += BATCH) {
    const startMs = performance.now();
    for (let i = count; i < count + BATCH; i++) cross(names[i % cars], timeOf(i));
    const crossedMs = performance.now();
    if (timeOf(count) > (seconds - 300) * 1e6) {
      control.review();
      found.laps.push(((crossedMs - startMs) * 1000) / BATCH);
      found.reviews.push((performance.now() - crossedMs) * 1000);
      await nextTurn();
    } else if (writer.waiting > 20_000) await writer.storedSoon();
  }
  await office.close();
  return found;
}

export async function race(): Promise<void> {
  const [long, short] = [[], []];
  for (let round = 0; round < 5; round++) {
    long.push(await costs(100, 86_400));
    for (let heat = 0; heat < 10; heat++) short.push(await costs(10, 300));
  }
  const middle = (races, of) => median(races.flatMap((each) => each[of]));
  reportRatio(
    "A race's lap with 100 cars after 24 hours, against 10 cars in 5 minutes",
    middle(long, 'laps'),
    middle(short, 'laps'),
    'µs',
  );
  reportRatio(
    'Its standings, worked out ten times a second at most, likewise',
    middle(long, 'reviews'),
    middle(short, 'reviews'),
    'µs',
  );
}
