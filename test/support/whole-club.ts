import { readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import sinon from 'sinon';
import { readFields } from '../../nodes/base/settings';
import { render } from '../../nodes/base/texts';
import { Club } from '../../nodes/club/club';
import { driverCommands } from '../../nodes/club/commands/driver-commands';
import { lapCommands } from '../../nodes/club/commands/lap-commands';
import { sessionCommands } from '../../nodes/club/commands/session-commands';
import { Forgetting } from '../../nodes/club/forgetting';
import { LOGBOOK, RACE_SESSIONS, RACING } from '../../nodes/club/logbook';
import { raceSession } from '../../nodes/club/race-session';
import { sessionFields } from '../../nodes/club/settings';
import { doubtOf } from '../../nodes/club/standings/lap';
import { RaceOffice } from '../../nodes/racing/race-office';
import { raceFields } from '../../nodes/racing/race/settings';
import { LOOP } from '../../nodes/timing/laps/loop';
import { LapPairer } from '../../nodes/timing/laps/pairer';
import { pairFields } from '../../nodes/timing/laps/settings';
import { Slot, Slots } from '../../nodes/track/slots';
import { onCleanup, scratchFolder } from './cleanup';
import { commander } from './commands';

/** This is a Saturday afternoon, whatever the zone of the host. */
export const SATURDAY_MS = new Date(2026, 5, 6, 14).getTime();

const SECRETARY = new Slot<RaceOffice['secretary']>();

function startNodes(folder, warnings, outputs, isRaceNodeFirst) {
  const slots = new Slots();
  // In a flow, the track tells amb-race of each change.
  const changed = () => slots.get(SECRETARY)?.check();
  const listener = {
    changed,
    event() {},
    ...outputs,
    warn: (problem) => warnings.push(render(problem)),
    language: 'en',
  };
  const pairer = new LapPairer();
  pairer.configure(readFields(pairFields, { minLapTime: 10 }));
  slots.fill(LOOP, pairer);

  const club = new Club(join(folder, 'laps'), listener);
  const startSession = () => {
    club.attach(readFields(sessionFields, { folder: join(folder, 'laps') }), listener, { slots, olderRenames: [] });
    club.feed.isOn = true;
    slots.fill(LOGBOOK, club);
    slots.fill(RACE_SESSIONS, (session) => raceSession(club, session));
  };
  if (!isRaceNodeFirst) startSession();
  const settings = readFields(raceFields, { countdown: 0, start: 'gate', first: 'line', time: 60 });
  const office = new RaceOffice(join(folder, 'races'), settings, listener);
  office.attach(settings, slots, listener);
  slots.fill(RACING, office.racing);
  slots.fill(SECRETARY, office.secretary);
  if (isRaceNodeFirst) startSession();

  const give = commander({
    ...sessionCommands(club),
    ...lapCommands(club),
    ...driverCommands(club, new Forgetting(club, async () => {})),
    ...office.commands,
  });
  const close = () => Promise.all([office.close(), club.close()]);
  return { pairer, club, office, give, close };
}

/**
 * The logic of amb-lap-pair, amb-session and amb-race on one track, with real files. Timers run as ever, but the host's
 * clocks move only when told to. Races start from a gate, and last a minute.
 */
export function openClub({ hostDateMs = SATURDAY_MS } = {}) {
  const clock = sinon.useFakeTimers({ now: hostDateMs, toFake: ['Date', 'performance'] });
  const uptime = sinon.stub(os, 'uptime').callsFake(() => 1000 + performance.now() / 1000);
  const folder = scratchFolder();
  const warnings = [];
  const [changes, lapsPutOut] = [[], []];
  /** What a flow keeps that takes each lap from the first output, and each change from the fifth. */
  const copy = new Map();
  const put = (change) => {
    changes.push(change);
    if (change.topic === 'lap-changed') copy.set(change.payload.id, change.payload);
  };
  const tables = [];
  const outputs = { put, table: (table) => tables.push(table) };
  let nodes = startNodes(folder, warnings, outputs, false);
  let decoderMs = 1.75e12;
  let passingNumber = 0;
  onCleanup(() => whole.close());

  const wait = (seconds) => {
    const ms = Math.round(seconds * 1000);
    decoderMs += ms;
    clock.tick(ms);
  };
  const cross = (transponder) => {
    const passing = {
      transponder: String(transponder),
      decoderId: 'A',
      decoderTimeUs: decoderMs * 1000,
      passingNumber: ++passingNumber,
      time: new Date().toISOString(),
    };
    const slip = { epoch: 5, gaps: 1 };
    const paired = nodes.pairer.add(passing, slip);
    const added = paired.kind === 'lap' && nodes.club.store.add(paired.lap, slip);
    if (added) lapsPutOut.push(added.lap);
    if (added) copy.set(added.lap.id, added.lap);
    nodes.office.take(passing, slip);
  };
  /** Lets the timers' work be done at once. */
  const settle = async () => {
    nodes.office.control.review();
    await nodes.office.results.revise(nodes.office.races.lastId(), async () => {}).catch(() => {});
    await nodes.office.director.turns.run(() => {});
    await nodes.club.settled();
    await nodes.club.feed.idle();
  };
  /** `cars` has each transponder's crossings, in seconds from now. Resolves to the decoder's time of that moment. */
  const drive = async (cars) => {
    const zeroMs = decoderMs;
    const crossings = Object.entries(cars).flatMap(([car, times]) => times.map((time) => [car, time]));
    for (const [car, time] of crossings.sort((a, b) => a[1] - b[1])) {
      wait(time - (decoderMs - zeroMs) / 1000);
      cross(car);
    }
    await settle();
    return zeroMs * 1000;
  };

  const whole = {
    folder,
    warnings,
    changes,
    tables,
    lapsPutOut,
    copy,
    wait,
    drive,
    settle,
    get nodes() {
      return nodes;
    },
    /** Gives commands, and resolves to the last one's reply and its undo. It rejects where the reply would be ERR. */
    async say(...commands) {
      let reply;
      for (const command of commands) reply = await nodes.give(command);
      const undo = nodes.give.lastUndo;
      await settle();
      return { reply, undo };
    },
    /** Starts a race after a pause, and drives it to its end. Resolves to the decoder's time of the gate's pulse. */
    async run(command, cars) {
      wait(120);
      await whole.say(command);
      wait(1);
      return drive({
        9992: [0],
        ...(typeof cars === 'function' ? cars(nodes.office.control.race.rules.drivers) : cars),
        9991: [300],
      });
    },
    stepHostDate(byMs) {
      clock.setSystemTime(Date.now() + byMs);
      nodes.club.store.sessions.checkClock();
      return settle();
    },
    race: (id = nodes.office.races.lastId()) => nodes.office.races.report(id),
    meeting: (id?) => nodes.office.meetings.report(id),
    season: (id?) => nodes.office.seasons.report(id),
    /** Every stored lap, with its driver of today and its marks. */
    async laps() {
      const laps = [];
      for (const session of nodes.club.sessions())
        await nodes.club.eachLap(session, (entry, who) => {
          const { lap, struck } = entry;
          const { transponder, lapNumber, lapTimeMs, decoderTimeUs } = lap;
          const { driver, driverId, class: className } = who;
          laps.push({
            session: session.label,
            transponder,
            lapNumber,
            lapTimeMs,
            decoderTimeUs,
            driver,
            driverId,
            class: className,
            struck: Boolean(struck),
            doubt: doubtOf(entry),
          });
        });
      return laps;
    },
    board: () =>
      nodes.club
        .liveStandings()
        .byDriver()
        .map(({ latest: { who }, figures }) => `${who.driver ?? who.transponder}: ${figures.laps}, ${figures.bestMs}`),
    records: () =>
      nodes.club.records.all().map((lap) => `${lap.driver ?? lap.transponder} ${lap.class ?? '-'} ${lap.lapTimeMs}`),
    /** A Pi's date stands still while it is off. */
    async restart({ offHours = 0, isRaceNodeFirst = false, whileOff = undefined } = {}) {
      await nodes.close();
      whileOff?.((path, from, to) => writeFileSync(path, readFileSync(path, 'utf8').replace(from, to)));
      decoderMs += offHours * 3.6e6;
      nodes = startNodes(folder, warnings, outputs, isRaceNodeFirst);
      await settle();
    },
    async close() {
      await nodes.close();
      clock.restore();
      uptime.restore();
    },
  };
  return whole;
}
