import { packageVersion } from '../../base/package-root';
import { asStatus, oneLine, render, type Text } from '../../base/texts';
import { type DateSource, type Logbook, type StoreHealth, whoHas } from '../../club/logbook';
import { whoOf } from '../../club/standings/lap';
import type { Standings } from '../../club/standings/standings';
import type { Who } from '../../contract/laps';
import type { PageHealth, Speaker } from '../../contract/live';
import { RunningMedian } from '../../contract/median';
import { type DecoderHealth, healthOf, isHeard, type PairingHealth } from '../../track/health';
import type { Slots } from '../../track/slots';
import { damagedFiles, lostToday } from './setbacks';

/** A transponder is weak if its signal is under this share of the field's median. */
const WEAK_SHARE = 0.5;
/** A club may leave any other node unwired on purpose. */
const TIMING_NODES = ['amb-lap-pair', 'amb-session', 'amb-race'];
const MAX_WEAK = 20;
const MIN_LAPS_FOR_SIGNAL = 3;

/** The answer of `health`. */
export interface HealthReport {
  ok: boolean;
  version: string;
  decoder: DecoderHealth['readings'] & {
    heard: boolean;
    cause: string | null;
    counters: Record<string, number>;
    lost: ReturnType<typeof lostToday>;
  };
  store: StoreHealth['counters'] & {
    ok: boolean;
    cause: string | null;
    damagedLines: number;
    damagedSessions: string[];
    damagedFiles: { file: string; lines: number; cost: string }[];
  };
  upload: { backlog: number; refused: number; enabled: boolean; cause: string | null } | null;
  speaker: Speaker<string> | null;
  wiring: { node: string; cause: string }[];
  rosterOk: boolean;
  rosterNotes: string[];
  weakTransponders: PageHealth['weak'];
  parked: Who[];
  advice: PairingHealth['advice'];
  date: { now: string; local: string; source: DateSource };
}

export function weakTransponders(standings: Standings): PageHealth['weak'] {
  const signals = standings.byTransponder().flatMap(({ who, strength, total }) => {
    if (strength === null || total.laps < MIN_LAPS_FOR_SIGNAL) return [];
    return { ...whoOf(who), strength: Math.round(strength) };
  });
  const median = new RunningMedian();
  for (const { strength } of signals) median.add(strength);
  const fieldStrength = Math.round(median.value);
  return signals
    .filter(({ strength }) => strength < fieldStrength * WEAK_SHARE)
    .slice(-MAX_WEAK)
    .map((signal) => ({ ...signal, fieldStrength }));
}

export function parkedCars(logbook: Logbook, { parked }: PairingHealth): Who[] {
  return parked.map((transponder) => whoHas(logbook, transponder));
}

export function healthReport(logbook: Logbook, slots: Slots, language: string): HealthReport {
  const { decoder, pairing, upload, speaker, miswired } = healthOf(slots);
  const store = logbook.health();
  const { clock } = logbook;
  const say = (message: Text): string => oneLine(render(message, language));
  // Anyone may read this, so a cause is given in its short form. The long one holds paths.
  const sayBriefly = (cause: Text | null): string | null => cause && say(asStatus(cause));
  const heard = isHeard(decoder);
  const damage = damagedFiles(slots);
  return {
    ok:
      heard &&
      !decoder.trouble &&
      !decoder.cause &&
      !store.problem &&
      !miswired.some(({ node }) => TIMING_NODES.includes(node)),
    version: packageVersion,
    decoder: {
      heard,
      cause: sayBriefly(decoder.trouble ?? decoder.outage),
      ...decoder.readings,
      counters: decoder.counters,
      lost: lostToday(logbook, decoder),
    },
    store: {
      ok: !store.problem,
      cause: sayBriefly(store.problem),
      damagedLines: damage.reduce((sum, { lines }) => sum + lines, 0),
      damagedSessions: store.damagedSessions,
      damagedFiles: damage.map(({ file, lines, cost }) => ({ file, lines, cost: say(cost) })),
      ...store.counters,
    },
    upload: upload && {
      backlog: upload.backlog,
      refused: upload.refused,
      enabled: upload.enabled,
      cause: sayBriefly(upload.cause),
    },
    speaker: speaker && { ...speaker, cause: sayBriefly(speaker.cause) },
    wiring: miswired.map(({ node, cause }) => ({ node, cause: say(cause) })),
    rosterOk: !store.rosterProblem,
    rosterNotes: store.rosterNotes.map(say),
    weakTransponders: weakTransponders(logbook.liveStandings()),
    parked: parkedCars(logbook, pairing),
    advice: pairing.advice,
    date: { now: new Date(clock.now()).toISOString(), local: clock.local(), source: clock.source },
  };
}
