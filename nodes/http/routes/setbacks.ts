import { type Text, text, type TextKey } from '../../base/texts';
import type { Logbook } from '../../club/logbook';
import type { Damage } from '../../storage/damage';
import type { DecoderHealth, LostPassings } from '../../track/health';
import type { Slots } from '../../track/slots';
import { STORED_FILES } from '../../track/stored-files';

// Words what has been lost, for the health route and for the page.

/** Passings that are lost before a day's first lap are noted under the day before, and are shown for this long even so. */
const RECENT_MS = 3600_000;

const COSTS = new Map<string, TextKey>([
  ['session', 'damage.session'],
  ['race', 'damage.race'],
  ['race-index', 'damage.raceIndex'],
  ['meeting', 'damage.meeting'],
  ['season', 'damage.season'],
  ['register', 'damage.register'],
  ['outbox-queue', 'damage.uploads'],
  ['outbox-refused', 'damage.uploads'],
  ['settings', 'damage.settings'],
  ['club', 'damage.settings'],
  ['logo', 'damage.settings'],
  ['clock', 'damage.settings'],
]);

export interface DamagedFile extends Damage {
  /** What the damage may have cost. */
  cost: Text;
}

export function damagedFiles(slots: Slots): DamagedFile[] {
  const damage = slots.all(STORED_FILES).flatMap(({ writer }) => writer?.damage.all ?? []);
  return damage.map((each) => {
    const key = COSTS.get(each.kind);
    const number = Number(/\d+/.exec(each.file)?.[0]);
    if (!key) return { ...each, isSettled: true, cost: text('damage.nothing') };
    return { ...each, cost: text(each.isSettled ? 'damage.nothing' : key, { number }) };
  });
}

/** The passings that were given up on this club day, with their times at the track. */
export function lostToday(
  logbook: Logbook,
  { losses }: DecoderHealth,
): { count: number; from: string; until: string }[] {
  if (losses.length === 0) return [];
  const { clock } = logbook;
  const current = logbook.currentSession();
  const today = [current, ...logbook.sessions().filter(({ day }) => day === current.day)];
  const isOfToday = ({ session, untilMs }: LostPassings): boolean =>
    today.some(({ file }) => file === session) || Math.abs(Date.now() - untilMs) < RECENT_MS;
  const atTheTrack = (hostMs: number): string => clock.local(hostMs + clock.offsetMs);
  return losses
    .filter(isOfToday)
    .map(({ count, fromMs, untilMs }) => ({ count, from: atTheTrack(fromMs), until: atTheTrack(untilMs) }));
}
