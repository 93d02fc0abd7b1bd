import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { field, transpondersOf } from '../../cli/simulator/field';
import { seededRandom } from '../../cli/simulator/random';
import { bridgeEnv, deploy, edit, simulatedDecoder, startBridge } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/collector';
import { cutPower, recordSyncs, stallDisk, syncEvents } from '../support/power-cut';
import { clubServer, freePort, lineClient } from '../support/sockets';
import { storedLaps } from '../support/stored';

// `npm run soak` raises these.
const KILLS = Number(process.env.AMB_SOAK_KILLS ?? 6);
const LAPS = KILLS * 200;
const SEED = Number(process.env.AMB_SOAK_SEED ?? 1);
/** The field drives about 24 laps a minute, so the full soak has time for all the rounds. */
const RACE_SECONDS = Math.max(600, LAPS / 10);
const ROUNDS = 20;
/** This is longer than any pit stop. */
const GRACE_SECONDS = 300;

const DEPLOYS = ['nodes', 'flows', 'full'];
const NODES = [
  'amb-decoder-in',
  'amb-lap-pair',
  'amb-session',
  'amb-outbox',
  'http request',
  'amb-race',
  'amb-talk',
  'amb-track',
  'amb-board',
];
/** Longer than Node-RED waits for a node to close. */
const LONG_STALL_MS = 17_000;

const key = (lap) => `${lap.passingNumber} ${lap.transponder} ${lap.lapTimeMs}`;

/** A car's laps in a race: from its first crossing after the pulse to its first after the time. */
function lapsInRace(crossingsMs, pulseMs) {
  const own = crossingsMs.filter((atMs) => atMs > pulseMs);
  const lapsMs = own.slice(1).map((atMs, lap) => atMs - own[lap]);
  return lapsMs.filter((_, lap) => own[lap] - pulseMs < RACE_SECONDS * 1000);
}

describe('the example flow under faults', function () {
  this.timeout(180_000 + KILLS * 45_000);
  let evidence;
  const keepEvidence = (error) => {
    const folder = mkdtempSync(join(tmpdir(), `amb-soak-seed-${SEED}-`));
    writeFileSync(
      join(folder, 'log.txt'),
      evidence.runs.flatMap(({ log }, run) => [`Run ${run}`, ...log.items]).join('\n'),
    );
    cpSync(evidence.data, join(folder, 'amb-timing'), { recursive: true });
    console.error(
      `The soak failed with AMB_SOAK_SEED=${SEED}. Its log and data are in ${folder}. ${error.message.slice(0, 80)}`,
    );
  };
  afterEach(function () {
    if (this.currentTest.state === 'failed') keepEvidence(this.currentTest.err);
  });

  it(`stores each of at least ${LAPS} laps once and uploads it, through races, slow answers, deploys, stalls and ${KILLS} kills (seed ${SEED})`, async () => {
    const random = seededRandom(SEED);
    const [{ decoder, port, connected }, club] = [await simulatedDecoder({ seed: SEED }), await clubServer()];
    const env = await bridgeEnv({
      AMB_IP: '127.0.0.1',
      AMB_PORT: port,
      REMOTE_HTTP_URL: club.url,
      TALK_ENABLE: 'false',

      AMB_RMONITOR_PORT: await freePort(),
      AMB_SYNC_LOG: join(scratchFolder(), 'syncs'),
      AMB_SYNC_DELAY_MS: 150,
    });
    const data = join(env.AMB_DATA_DIR, 'amb-timing');
    evidence = { data, runs: [] };
    const start = async (ready?) => {
      evidence.runs.push(await startBridge(env, { nodeArgs: recordSyncs, ready }));
      return evidence.runs.at(-1);
    };
    const cars = field({ cars: 12, seed: SEED, lapSeconds: 23 });
    const driven = [];
    const crossings = new Map();
    const pulsesMs = [];
    let lastMs = 0;
    /** The gate drops from this time on, when no car has just crossed, which would be a jump start. */
    let gateFromMs = Infinity;
    const cross = () => {
      const crossing = cars.next().value;
      if (lastMs > gateFromMs && crossing.atMs - lastMs > 3200) {
        pulsesMs.push(lastMs + 3100);
        decoder.pass({ transponder: 9992, atMs: lastMs + 3100 });
        gateFromMs = Infinity;
      }
      lastMs = crossing.atMs;
      const { passingNumber } = decoder.pass(crossing);
      // A double read comes within 3 s.
      const own = crossings.get(String(crossing.transponder)) ?? [];
      if (!(crossing.atMs - own.at(-1) < 20_000)) crossings.set(String(crossing.transponder), [...own, crossing.atMs]);
      if (crossing.lapTimeMs !== null) driven.push(key({ ...crossing, passingNumber }));
      return passingNumber;
    };

    // The promise begins with the first passing that the timer has heard and noted.
    let bridge = await start();
    await connected();
    const transponders = transpondersOf({ cars: 12, seed: SEED, lapSeconds: 23 });
    const marshal = await lineClient(env.CMD_PORT);
    const preparations = [
      ...transponders.flatMap((car) => [`/name ${car} Driver ${car}`, `/meeting enter ${car}`]),
      '/beep on',
      `/meeting plan heat=12 rounds=${ROUNDS} time=${RACE_SECONDS} grace=${GRACE_SECONDS} start=gate first=line countdown=0`,
    ];
    for (const line of preparations) assert.match(await marshal.ask(line), /^OK/);
    cross();
    await eventually(() =>
      syncEvents(env.AMB_SYNC_LOG).some(({ names }) => names?.some((name) => name.startsWith('decoder-'))),
    );

    /** Starts the next race if the last is over, even while its passings are being replayed. The cars never stop. */
    const raceIfDue = async () => {
      const isDue =
        gateFromMs === Infinity && lastMs > (pulsesMs.at(-1) ?? -Infinity) + (RACE_SECONDS + GRACE_SECONDS) * 1000;
      if (!isDue || pulsesMs.length === ROUNDS) return;
      await bridge.log.find((line) => line.startsWith('Data '));
      const director = await eventually(() => lineClient(env.CMD_PORT).catch(() => null), 60_000);
      await director.ask('/listen');
      const driveUntil = async (isDone) => {
        while (!(await isDone())) await sleep(200).then(cross);
      };
      await driveUntil(async () => ['none', 'finished'].includes((await bridge.get('/amb/race')).state));
      assert.match(await director.ask('/meeting next'), /^OK/);
      // The decoder's clock runs fast here, so the gate waits until a live passing has put the tone onto it, and that is stored.
      const startedAt = cross();
      await driveUntil(() => director.laps.items.some((lap) => lap.passingNumber > startedAt && !lap.recovered));
      assert.match(await director.ask('/race leave'), /^OK/);
      gateFromMs = lastMs + 60_000;
    };
    await raceIfDue();

    Object.assign(decoder.faults, { lose: 0.01, damage: 0.01 });
    const tally = {
      cuts: 0,
      outages: 0,
      powerCuts: 0,
      discardedBytes: 0,
      nodes: 0,
      flows: 0,
      full: 0,
      stalls: 0,
      slow: 0,
    };
    const answerSlowly = async () => {
      const lateMs = random() * 10_000;
      const delayMs = random() < 0.5 ? lateMs : 0;
      Object.assign(decoder.answering, { delayMs, stallMs: lateMs - delayMs, partial: 0.1 });
      tally.slow++;
      await sleep(5000);
      Object.assign(decoder.answering, { delayMs: 0, stallMs: 0, partial: 0 });
    };
    let slowness;
    /** A stall, and a deploy in or around it, while the cars go on. */
    const disturb = async (type) => {
      const [stallMs, node] = [
        random() < 0.1 ? LONG_STALL_MS : random() * 2000,
        NODES[Math.floor(random() * NODES.length)],
      ];
      const resume = stallDisk(env.AMB_SYNC_LOG);
      const stall = sleep(stallMs).then(resume);
      await sleep(random() * 1000);
      await bridge.log.find((line) => line.startsWith('Data '));
      // A page and a scoreboard, which the deploy or the kill cuts off.
      get(`${bridge.url}/amb/events`, (events) => events.on('error', () => {}).resume()).on('error', () => {});
      connect(env.AMB_RMONITOR_PORT, '127.0.0.1')
        .on('error', () => {})
        .resume();
      await deploy(bridge, type, edit(node, { name: `deploy ${++tally[type]} of ${type}` }));
      tally.stalls++;
      // A short stall may last into the kill.
      if (stallMs === LONG_STALL_MS) await stall;
    };
    for (let kill = 1; kill <= KILLS; kill++) {
      // These sleeps are the cars' pace and the kill's random moment, which may fall in the start-up.
      const paceMs = 5 + random() * 30;
      if (kill % 3 === 2) slowness = answerSlowly();
      await raceIfDue();
      let isDisturbed = kill % 4 !== 0;
      const disturbance = isDisturbed && disturb(DEPLOYS[kill % 3]).finally(() => (isDisturbed = false));
      while (isDisturbed || driven.length < (kill * LAPS) / KILLS) {
        cross();
        await sleep(paceMs);
        const fate = random();
        if (fate < 0.003 && ++tally.cuts) decoder.server.cutLinks();
        else if (fate < 0.006 && ++tally.outages) club.answer = () => (fate < 0.0045 ? 503 : 'reset');
        else if (fate < 0.03) club.answer = () => 200;
      }
      await disturbance;
      await bridge.stop('SIGKILL');
      if (kill % 2 === 0 && ++tally.powerCuts) tally.discardedBytes += cutPower(data, env.AMB_SYNC_LOG, random);
      bridge = await start(null);
    }

    await slowness;
    Object.assign(decoder.faults, { lose: 0, damage: 0 });
    club.answer = () => 200;
    await connected();
    // Only a later passing shows that the last one was lost.
    decoder.pass({ ...cars.next().value, transponder: 9991 });
    // On a time-out, the comparisons below say which laps are missing.
    const uploaded = new Set();
    let counted = 0;
    const hasAll = () => {
      for (const lap of club.accepted.items.slice(counted)) uploaded.add(key(lap));
      counted = club.accepted.items.length;
      return uploaded.size >= driven.length;
    };
    await eventually(hasAll, 90_000 + KILLS * 2000).catch(() => {});
    await eventually(() => storedLaps(join(data, 'laps')).length >= driven.length, 30_000).catch(() => {});
    const races = [];
    for (const index of pulsesMs.keys()) races.push(await bridge.get(`/amb/race?id=${index + 1}`));
    const meeting = await bridge.get('/amb/meeting');
    await bridge.stop();
    assert.ok(races.length >= Math.min(ROUNDS, 1 + KILLS / 6), `${races.length} races`);
    assert.deepEqual(
      [meeting.classes[0].entries.length, meeting.races.slice(0, races.length).map(({ race }) => race)],
      [12, races.map(({ id }) => id)],
    );
    for (const [index, { results, notes }] of races.entries()) {
      const lapsOf = Object.fromEntries(results.map(({ transponder, lapsMs }) => [transponder, lapsMs]));
      const raced = [...crossings].map(([car, times]) => [car, lapsInRace(times, pulsesMs[index])]);
      assert.deepEqual([lapsOf, notes], [Object.fromEntries(raced), []], `race ${index + 1}`);
    }

    const stored = storedLaps(join(data, 'laps'));
    const lacking = (keys) => driven.filter((lap) => !keys.has(lap)).slice(0, 20);
    assert.deepEqual(
      { unstored: lacking(new Set(stored.map(key))), unsent: lacking(uploaded) },
      { unstored: [], unsent: [] },
    );
    assert.deepEqual(stored.map(key).sort(), driven.toSorted());
    assert.deepEqual(
      new Set(club.accepted.items.map((lap) => `${lap.id} ${key(lap)}`)),
      new Set(stored.map((lap) => `${lap.id} ${key(lap)}`)),
    );
    assert.ok(stored.every((lap) => lap.driver === `Driver ${lap.transponder}`));
    assert.ok(club.requests.items.every(({ headers, lap }) => headers['idempotency-key'] === `"${lap.id}"`));
    assert.deepEqual(
      stored.filter((lap) => lap.afterGap),
      [],
    );
    const outbox = join(data, 'outbox');
    assert.ok(!existsSync(outbox) || readdirSync(outbox).length <= 3, 'finished queue files are removed');
    if (process.env.AMB_SOAK_KILLS)
      console.log({
        laps: stored.length,
        uploads: club.accepted.items.length,
        races: races.length,
        kills: KILLS,
        ...tally,
      });
  });
});
