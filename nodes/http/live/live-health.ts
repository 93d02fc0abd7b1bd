import { packageVersion } from '../../base/package-root';
import { asStatus, tell, type Text, text } from '../../base/texts';
import { LOGBOOK, type Logbook } from '../../club/logbook';
import type { Told } from '../../contract/laps';
import type { PageHealth } from '../../contract/live';
import { healthOf, isHeard, type TrackHealth } from '../../track/health';
import type { Slots } from '../../track/slots';
import { parkedCars, weakTransponders } from '../routes/health';
import { damagedFiles, lostToday } from '../routes/setbacks';

const MAX_NOTES = 20;

/** Anyone may read the page, so a cause is told in its short form. The long one holds paths. */
const toldIfAny = (cause: Text | null | undefined): Told | null => (cause ? tell(asStatus(cause)) : null);

/** The signals are rounded, or the whole list would be sent again with every lap. */
function roughlyWeak(logbook: Logbook): PageHealth['weak'] {
  const toStep = (value: number, step: number): number => step * Math.round(value / step);
  return weakTransponders(logbook.liveStandings()).map((weak) => ({
    ...weak,
    strength: toStep(weak.strength, 5),
    fieldStrength: toStep(weak.fieldStrength, 10),
  }));
}

/** Whether the health page shows this kind of node's fault in a place of its own. */
function hasOwnPlace(node: string, { speaker, upload }: TrackHealth): boolean {
  if (node === 'amb-talk') return speaker !== null;
  if (node === 'amb-outbox') return upload !== null;
  return node === 'amb-session';
}

export function liveHealth(slots: Slots): PageHealth {
  const health = healthOf(slots);
  const { decoder, pairing, upload, speaker, faults, miswired } = health;
  const { recovered, missed, damaged, unknown } = decoder.counters;
  const logbook = slots.get(LOGBOOK);
  const store = logbook?.health();
  const faultOf = (type: string): Text | undefined => faults.find(({ node }) => node === type)?.cause;
  const storeProblem = store ? store.problem : (faultOf('amb-session') ?? text('track.noSession'));
  const costly = damagedFiles(slots).filter(({ kind, isSettled }) => kind !== 'session' && !isSettled);
  const lost = logbook ? lostToday(logbook, decoder) : [];
  return {
    version: packageVersion,
    decoder: {
      heard: isHeard(decoder),
      isOutOfReach: ['decoder.otherSubnet', 'decoder.linkLocal'].includes(decoder.cause?.key ?? ''),
      cause: toldIfAny(decoder.cause ?? faultOf('amb-decoder-in')),
    },
    readings: decoder.readings,
    counters: { recovered, missed, damaged, unknown },
    store: { ok: !storeProblem, cause: toldIfAny(storeProblem) },
    upload: upload && {
      backlog: upload.backlog,
      refused: upload.refused,
      enabled: upload.enabled,
      cause: toldIfAny(upload.cause),
    },
    speaker: speaker && { ...speaker, cause: toldIfAny(speaker.cause) },
    faults: [...faults.filter(({ node }) => !hasOwnPlace(node, health)), ...miswired].map(({ node, cause }) => ({
      node,
      cause: tell(cause),
    })),
    damagedSessions: store?.damagedSessions.slice(-MAX_NOTES) ?? [],
    damage: costly.slice(-MAX_NOTES).map(({ cost }) => tell(cost)),
    lost: lost.map(({ count, from, until }) =>
      tell(text('health.lost', { count, from: from.slice(11), until: until.slice(11) })),
    ),
    rosterOk: !store?.rosterProblem,
    rosterNotes: store?.rosterNotes.slice(0, MAX_NOTES).map(tell) ?? [],
    weak: logbook ? roughlyWeak(logbook) : [],
    parked: logbook ? parkedCars(logbook, pairing) : [],
    advice: pairing.advice,
    date: { local: logbook?.clock.local().slice(0, 16) ?? '', source: logbook?.clock.source ?? 'host' },
  };
}
