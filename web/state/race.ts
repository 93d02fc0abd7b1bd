import type { MeetingReport } from '../../nodes/contract/meeting';
import type { RaceReport } from '../../nodes/contract/race';
import { queryOf } from './address';
import { type Fetched, useFetched } from './fetched';
import { usePage } from './page';
import { carsOf } from './patch';

/** A race with more laps than this is not fetched again for each lap, since its answer is large. */
const MANY_LAPS = 1500;
const LAPS_BETWEEN_FETCHES = 25;

/** A race with all its laps; with no id, the last. While it runs, it is fetched again for its leader's laps and its questions. */
export function useRace(id: string | undefined): Fetched<RaceReport> {
  const { live, freshness } = usePage();
  const { shown } = live.race;
  const cars = carsOf(live);
  const placed = cars.filter(({ place }) => place !== null).length;
  const laps = cars[0]?.laps ?? 0;
  const progress = laps * cars.length > MANY_LAPS ? Math.floor(laps / LAPS_BETWEEN_FETCHES) : laps;
  const isLive = id === undefined || id === String(shown?.id);
  // A later heat of its round may make a question of an earlier race's remark.
  const state = isLive
    ? [shown?.id, shown?.state, shown?.questionCount, shown?.remarkCount, placed, progress]
    : [live.meeting.shown?.provisionalRaces];
  return useFetched<RaceReport>(`race${queryOf({ id })}`, [freshness, ...state].join());
}

/** A meeting; with no id, the running one or the last. */
export function useMeeting(id?: string): Fetched<MeetingReport> {
  const { live, freshness } = usePage();
  // The timetable moves with the clock.
  const minute = live.meeting.shown && live.health.date.local;
  return useFetched<MeetingReport>(
    `meeting${queryOf({ id })}`,
    [freshness, live.meeting.shown?.revision, minute].join(),
  );
}
