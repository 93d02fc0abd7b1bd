import { networkAddress } from '../../base/network-address';
import { type Text, asStatus, tell, text } from '../../base/texts';
import { driverKey } from '../../club/standings/lap';
import { shownLap } from '../../club/standings/runner';
import type { Told } from '../../contract/laps';
import type { Head, Live, PageHealth } from '../../contract/live';
import { type PackedRow, packRow } from '../../contract/packed-row';
import type { Track } from '../../track/track';
import { type Reports, weakTransponders } from '../routes/reports';
import { recordLap, rowOf } from '../routes/rows';

/** The page has the fastest this many, and the most recent this many. */
const LIVE_ROWS = 150;
const MAX_CLASS_RECORDS = 50;
const MAX_NOTES = 20;
/** These have a place of their own on the health page. */
const SHOWN_ELSEWHERE = ['amb-session', 'amb-outbox', 'amb-talk'];

/** In the short form, because anyone may read it and the long one holds paths. */
const toldIfAny = (cause: Text | null | undefined): Told | null => (cause ? tell(asStatus(cause)) : null);

export function liveHead(track: Track, reports: Reports | undefined, version: string): Head {
  const { records, sessions } = reports?.logbook.store ?? {};
  const best = records?.track;
  return {
    version,
    title: reports?.logbook.title ?? '',
    session: sessions?.current.label ?? '',
    revision: track.revision,
    trackRecord: best ? recordLap(best) : null,
    classRecords: records?.classes().slice(0, MAX_CLASS_RECORDS).map(recordLap) ?? [],
    address: networkAddress(),
  };
}

export function liveBoard(
  reports: Reports | undefined,
): Pick<Live, 'latest' | 'gate' | 'runs'> & { rows: Record<string, PackedRow> } {
  if (!reports) return { rows: {}, latest: {}, gate: {}, runs: {} };
  const standings = reports.current();
  const drivers = standings.byDriver();
  const recent = new Set(drivers.toSorted((a, b) => b.latest.order.last - a.latest.order.last).slice(0, LIVE_ROWS));
  const shown = drivers.filter((driver, rank) => rank < LIVE_ROWS || recent.has(driver));
  const latest = standings.latest.map(({ runner: { who }, lap, order }) => ({
    ...shownLap(who.transponder, lap),
    key: driverKey(who),
    order,
  }));
  const runs = (standings.lastGate?.runs ?? []).map(
    ({ runner: { who }, lap }) =>
      [who.transponder, { key: driverKey(who), lapTimeMs: lap.lapTimeMs, doubt: lap.doubt ?? undefined }] as const,
  );
  return {
    gate: { isRuns: standings.lastGate !== undefined },
    runs: Object.fromEntries(runs),
    rows: Object.fromEntries(shown.map((driver) => [driver.key, packRow(rowOf(reports, driver))])),
    latest: Object.fromEntries(latest.map((lap) => [lap.order, lap])),
  };
}

/** Rounded, or the whole list would be sent again with every lap. */
function roughlyWeak(reports: Reports): PageHealth['weak'] {
  const toStep = (value: number, step: number): number => step * Math.round(value / step);
  return weakTransponders(reports.current()).map((weak) => ({
    ...weak,
    strength: toStep(weak.strength, 5),
    fieldStrength: toStep(weak.fieldStrength, 10),
  }));
}

export function liveHealth({ neighbours, faults }: Track, reports: Reports | undefined): PageHealth {
  const { decoder, upload, speaker, advice } = neighbours;
  const { heard, noise, temperature, inputVoltage } = decoder;
  const { recovered, missed, damaged, unknown } = decoder.counters;
  const { store, sources } = reports?.logbook ?? {};
  const faultOf = (type: string): Text | undefined => faults.find(({ node }) => node === type)?.cause;
  const storeProblem = store ? store.writer.problem : (faultOf('amb-session') ?? text('track.noSession'));
  const hasOwnPlace = (node: string): boolean =>
    SHOWN_ELSEWHERE.includes(node) &&
    (node !== 'amb-talk' || speaker !== null) &&
    (node !== 'amb-outbox' || upload !== null);
  return {
    decoder: { heard, cause: toldIfAny(neighbours.decoderCause ?? faultOf('amb-decoder-in')) },
    readings: { noise, temperature, inputVoltage },
    counters: { recovered, missed, damaged, unknown },
    store: { ok: !storeProblem, cause: toldIfAny(storeProblem) },
    upload: upload && { ...upload, cause: toldIfAny(neighbours.uploadCause) },
    speaker: speaker && { ...speaker, cause: toldIfAny(speaker.cause) },
    faults: faults.filter(({ node }) => !hasOwnPlace(node)).map(({ node, cause }) => ({ node, cause: tell(cause) })),
    rosterOk: !sources?.problem,
    rosterNotes: sources?.notes.slice(0, MAX_NOTES).map(tell) ?? [],
    weak: reports ? roughlyWeak(reports) : [],
    parked: reports?.parked() ?? [],
    advice,
    date: { local: store?.sessions.clock.local().slice(0, 16) ?? '', source: store?.sessions.clock.source ?? 'host' },
  };
}
