import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import sinon from 'sinon';
import { readFields } from '../../nodes/base/settings';
import { RaceOffice } from '../../nodes/racing/race-office';
import { raceFields } from '../../nodes/racing/race/settings';
import { onCleanup, scratchFolder } from './cleanup';
import { Collector } from './collector';
import { commander } from './commands';

export const BASE_US = 1.75e15;

/** What the slip of a passing says after others were lost between two times. */
export const gapIn = (from, until) => ({
  epoch: 5,
  fromUs: BASE_US + from * 1e6,
  untilUs: BASE_US + until * 1e6,
  endedAtMs: performance.now(),
});

/** The logic of one amb-race node, with a shortest lap of 10 s. Times are in seconds on the decoder's clock. */
export function openRace({ folder = scratchFolder(), slots = undefined, ...config } = {}) {
  const [events, raceLaps] = [[], []];
  const settings = readFields(raceFields, { countdown: 0, minLapTime: 10, ...config });
  const listener = {
    event: (event) => events.push(event),
    wantsLaps: () => true,
    lap: (lap) => raceLaps.push(lap),
    changed() {},
    warn() {},
    language: 'en',
  };
  const office = new RaceOffice(folder, settings, listener);
  office.attach(settings, slots, listener);
  onCleanup(() => office.close());
  const { control } = office;
  const cross = (transponder, seconds, { recovered = false, ...slip } = {}) =>
    control.take(
      {
        transponder: String(transponder),
        decoderId: 'A',
        decoderTimeUs: BASE_US + Math.round(seconds * 1e6),
        recovered,
      },
      { epoch: 5, gaps: 1, ...slip },
    );
  /** The race is reviewed first, as its timer would do within a moment. */
  const report = (id = control.race.id) => {
    control.review();
    return office.races.report(id);
  };
  const give = commander(office.commands);
  return {
    office,
    control,
    folder,
    events,
    raceLaps,
    cross,
    report,
    give,
    command: (line) => give(`/race ${line}`),
    /** `cars` has each transponder's crossings. */
    drive: (cars) =>
      Object.entries(cars)
        .flatMap(([car, times]) => times.map((time) => [car, time]))
        .sort((a, b) => a[1] - b[1])
        .forEach(([car, time]) => cross(car, time)),
    result: async (id?) =>
      (await report(id)).results.map(
        ({ place, transponder, laps, totalMs }) => `${place}. ${transponder}: ${laps}/${totalMs / 1000}`,
      ),
    restart: async () => {
      await office.close();
      return openRace({ folder, slots, ...config });
    },
  };
}

/** A race from a pulse at 0 s. */
export async function gateRace(options, cars, config = {}) {
  const race = openRace(config);
  await race.command(`start start=gate ${options}`);
  race.cross(9992, 0);
  race.drive(cars);
  return race;
}

/** Only the monotonic clock is faked, so that the disk's timers run. */
export function fakeMonotonic() {
  let nowMs = performance.now();
  sinon.stub(performance, 'now').callsFake(() => nowMs);
  return (seconds) => (nowMs += seconds * 1000);
}

const [TEXT, NUMBER, CLOCK, TIME] = [
  '"([^",]*)"',
  '(\\d+)',
  '"(\\d\\d:\\d\\d:\\d\\d)"',
  '"(\\d\\d:\\d\\d:\\d\\d\\.\\d{3})"',
];
const FORMS = Object.entries({
  F: [NUMBER, CLOCK, CLOCK, CLOCK, '"(Green |Red {3}|Yellow|Finish| {6})"'],
  A: ['"(\\w{1,8})"', '"(\\w{0,5})"', NUMBER, TEXT, TEXT, TEXT, '(\\d\\d?)'],
  COMP: ['"(\\w{1,8})"', '"(\\w{0,5})"', '(\\d\\d?)', TEXT, TEXT, TEXT, TEXT],
  B: ['(\\d\\d?)', TEXT],
  C: ['(\\d\\d?)', TEXT],
  E: ['"(TRACKNAME|TRACKLENGTH)"', TEXT],
  G: [NUMBER, TEXT, '(\\d*)', TIME],
  H: [NUMBER, TEXT, NUMBER, TIME],
  I: [TIME, TEXT],
  J: [TEXT, TIME, TIME],
}).map(([name, fields]) => new RegExp(`^\\$(${name}),${fields.join()}$`));

export const toMs = (time) => Date.parse(`1970-01-01T${time}Z`);

/** Reads an RMonitor feed, and throws at any line of a form that Orbits does not send. */
export function readFeed(lines) {
  const feed = { transponders: {}, positions: [], bests: [], crossings: [], flags: [], runs: [] };
  for (const line of lines) {
    const [, name, ...fields] = FORMS.map((form) => form.exec(line)).find(Boolean) ?? [];
    if (!name) throw new Error(`Not a form that Orbits sends: ${line}`);
    if (name === 'A') feed.transponders[fields[0]] = Number(fields[2]);
    if (name === 'G' || name === 'H')
      feed[name === 'G' ? 'positions' : 'bests'][fields[0] - 1] = [
        feed.transponders[fields[1]],
        Number(fields[2]),
        toMs(fields[3]),
      ];
    if (name === 'J')
      feed.crossings.push({ transponder: feed.transponders[fields[0]], lapMs: toMs(fields[1]), atMs: toMs(fields[2]) });
    if (name === 'F') feed.flags.push(fields[4]);
    if (name === 'B') feed.runs.push(Number(fields[0]));
  }
  return feed;
}

export async function scoreboard(port) {
  const socket = connect(port, '127.0.0.1');
  onCleanup(() => socket.destroy());
  await once(socket, 'connect');
  const lines = new Collector();
  createInterface({ input: socket })
    .on('error', () => {})
    .on('line', lines.push);
  return { socket, lines };
}
