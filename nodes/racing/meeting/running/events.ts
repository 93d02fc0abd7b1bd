import type { Announced, RaceEvent } from '../../../base/race-events';
import { raceName } from '../../../base/race-label';
import { render } from '../../../base/texts';
import type { RaceLabel } from '../../../contract/meeting';
import { Draft } from '../planning/draft';
import type { MeetingRace } from '../programme/meeting-race';
import type { ClassProgramme } from '../programme/class-programme';
import type { Programme } from '../programme/programme';
import type { Ranked } from '../programme/scoring';

function announced(draft: Draft, entries: number[]): Announced[] {
  return entries.flatMap((entry) => draft.entered(entry) ?? []).map((who) => draft.names.announced(who));
}

function named(draft: Draft, race: MeetingRace, language: string): { name: string; label: RaceLabel } {
  const label = draft.labelOf(race);
  return { name: render(raceName(label), language), label };
}

export function nextRaceEvent(draft: Draft, race: MeetingRace, language: string): RaceEvent {
  const marshals = announced(draft, draft.programme.marshalsOf(race));
  return { event: 'next-race', ...named(draft, race, language), drivers: announced(draft, race.grid), marshals };
}

/** Tells who has risen into each final that is still to start, whenever that has changed. */
function* risersSince(before: Programme, draft: Draft, language: string): Generator<RaceEvent> {
  for (const race of draft.programme.waiting) {
    const { key, label, risers = [] } = race;
    if (label.stage !== 'final' || label.leg > 1 || risers.length === 0) continue;
    const earlier = before.races.find((each) => each.key === key)?.risers ?? [];
    if (earlier.join() !== risers.join())
      yield { event: 'risen', ...named(draft, race, language), drivers: announced(draft, risers) };
  }
}

/** Finds the rankings and the risers that have changed, by comparing them with the last that it saw. */
export class StandingsAnnouncer {
  private seen: Programme | undefined;

  *follow(draft: Draft, language: string): Generator<RaceEvent> {
    const { programme } = draft;
    const before = this.seen;
    this.seen = programme;
    // What stood when the timer started was told by the run before.
    if (!before || before === programme) return;
    yield* risersSince(before, draft, language);
    for (const now of programme.classes) {
      const earlier = before.meeting === programme.meeting ? before.classOf({ classId: now.own.id }) : undefined;
      for (const ranking of ['qualifying', 'overall'] as const) {
        const rows = rowsOf(now, ranking);
        if (JSON.stringify(rows) === JSON.stringify(rowsOf(earlier, ranking))) continue;
        const results = rows.map(({ entry, place, points }) => {
          const { transponder = '', driver = null } = draft.entered(entry) ?? {};
          return { place, transponder, driver, points };
        });
        yield { event: 'standings', class: draft.names.className(now.own.name), ranking, results };
      }
    }
  }
}

function rowsOf(
  found: ClassProgramme | undefined,
  ranking: 'qualifying' | 'overall',
): Pick<Ranked, 'entry' | 'place' | 'points'>[] {
  const rows = (ranking === 'qualifying' ? found?.ranking : found?.overall.rows) ?? [];
  return rows.map(({ entry, place, points }) => ({ entry, place, points }));
}
