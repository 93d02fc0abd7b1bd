import type { Announced, RaceEvent } from '../../../base/race-events';
import { raceName } from '../../../base/race-label';
import { render } from '../../../base/texts';
import { Draft } from '../planning/draft';
import type { MeetingRace } from '../programme/meeting-race';
import { type ClassProgramme, Programme } from '../programme/programme';
import type { Ranked } from '../programme/scoring';

export function nextRaceEvent(draft: Draft, race: MeetingRace, language: string): RaceEvent {
  const { programme } = draft;
  const announce = (entries: number[]): Announced[] =>
    entries.flatMap((entry) => draft.entered(entry) ?? []).map((who) => draft.names.announced(who));
  const label = draft.labelOf(race);
  const name = render(raceName(label), language);
  return {
    event: 'next-race',
    name,
    label,
    drivers: announce(race.grid),
    marshals: announce(programme.marshalsOf(race)),
  };
}

/** Finds the rankings that have changed, by comparing them with the last that it saw. */
export class StandingsAnnouncer {
  private seen: Programme | undefined;

  *follow(draft: Draft): Generator<RaceEvent> {
    const { programme } = draft;
    const before = this.seen;
    this.seen = programme;
    // What stood when the timer started was told by the run before.
    if (!before || before === programme) return;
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
  const rows = (ranking === 'qualifying' ? found?.ranking : found?.finals?.overall) ?? [];
  return rows.map(({ entry, place, points }) => ({ entry, place, points }));
}
