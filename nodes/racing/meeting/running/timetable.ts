import { lowerMedian } from '../../../base/sorted';
import { Director } from './director';
import { gapBefore } from './gap-timer';
import type { MeetingRace } from '../programme/meeting-race';
import { rulesFor } from '../planning/plan';
import { Programme } from '../programme/programme';

/** These are allowed between two races that a marshal starts, and for a lap while none is known. */
const USUAL = { gapSeconds: 120, lapSeconds: 30 };

/** How long a race takes from its countdown until its last car is home. */
function secondsFor(programme: Programme, race: MeetingRace): number {
  const { plan } = programme.classOf(race).own;
  if (!plan) return 0;
  const { time, laps, countdown } = rulesFor(plan, race.label.stage);
  const seedsMs = race.grid.flatMap((entry) => programme.list.entries.get(entry)?.seedMs ?? []);
  const lapSeconds = (lowerMedian(seedsMs) ?? USUAL.lapSeconds * 1000) / 1000;
  return countdown + (time ?? (laps ?? 0) * lapSeconds) + lapSeconds;
}

/** In how many seconds each race to come is expected to start, and the last to end. */
export function timetableOf(
  programme: Programme,
  director: Director,
): { starts: Map<MeetingRace, number>; endsIn: number } {
  const gap = programme.meeting.decisions.gap ?? USUAL.gapSeconds;
  const running = programme.run.find(({ state }) => state === 'running');
  const head = director.control.view?.head;
  const elapsed = head?.state === 'running' || head?.state === 'paused' ? head.seconds : 0;
  let endsIn = running ? Math.max(0, secondsFor(programme, running) - elapsed) : 0;
  const starts = new Map<MeetingRace, number>();
  for (const [index, race] of programme.waiting.entries()) {
    const before = programme.waiting[index - 1] ?? running;
    const pause = before ? gapBefore(race, before, gap) : (director.gapTimer.secondsLeft ?? 0);
    starts.set(race, endsIn + pause);
    endsIn += pause + secondsFor(programme, race);
  }
  return { starts, endsIn };
}
