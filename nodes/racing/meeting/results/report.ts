import { raceName } from '../../../base/race-label';
import { giveWay } from '../../../base/slowly';
import { render } from '../../../base/texts';
import type {
  ClassReport,
  Entered,
  LiveMeeting,
  MeetingReport,
  PlannedRace,
  RankingRow,
} from '../../../contract/meeting';
import type { Meetings } from '../../races';
import type { MeetingArchive } from './archive';
import { Director } from '../running/director';
import { Draft } from '../planning/draft';
import { membersOfHeats, seeded } from '../programme/heats';
import { Meeting } from '../recording/meeting';
import type { MeetingRace } from '../programme/meeting-race';
import type { ClassProgramme } from '../programme/class-programme';
import { driversOf } from '../programme/finals';
import type { Programme } from '../programme/programme';
import type { MeetingEntry } from '../recording/lines';
import type { Ranked } from '../programme/scoring';
import { checkedIn } from '../planning/check-in';
import type { Names } from '../../names';
import { isSameTransponder } from '../../../base/transponders';
import { timetableOf } from '../running/timetable';

const MAX_LISTED = 200;

function classReport(found: ClassProgramme, draft: Draft, isRunning: boolean, isDamaged: boolean): ClassReport {
  const { own, field, races, ranking, overall } = found;
  const { programme, names } = draft;
  const finals = found.finals?.all ?? [];
  const identified = new Map<MeetingEntry, Entered>();
  const identify = (entry: MeetingEntry): Entered => {
    const who = identified.get(entry) ?? programme.list.identify(entry, own.name, isRunning);
    identified.set(entry, who);
    return who;
  };
  const rowOf = (row: Ranked): RankingRow[] => {
    const entry = own.entries.get(row.entry);
    return entry ? [{ ...identify(entry), ...row }] : [];
  };
  const heatOf = new Map(
    membersOfHeats(field).flatMap((heat, index) => heat.map((entry) => [entry, index + 1] as const)),
  );
  // The highest final that a driver has reached comes last, and so holds.
  const finalOf = new Map(
    finals.toReversed().flatMap((final) => driversOf(final).map((entry) => [entry, final.number] as const)),
  );
  return {
    class: names.className(own.name),
    plan: own.plan ?? null,
    ...(own.runsWith && { with: names.className(field.name) }),
    rounds: own.rounds ?? 0,
    entries: seeded(own.entries.values()).map((entry) => ({
      ...identify(entry),
      heat: heatOf.get(entry.id) ?? 1,
      final: finalOf.get(entry.id) ?? null,
    })),
    finalSizes: finals.map(({ members }) => members.length),
    qualifying: ranking.flatMap(rowOf),
    overall: overall.rows.flatMap(rowOf),
    isComplete: overall.isComplete,
    unrunFinals: overall.unrun,
    provisional: isDamaged || races.some((race) => programme.isProvisional(race)),
    notes: races.flatMap((race) => {
      const { result } = race.run ?? {};
      return result?.holes.map((note) => ({ race: result.id, label: draft.labelOf(race), note })) ?? [];
    }),
    outdatedFinals: found.finals?.outdated ?? [],
  };
}

export function meetingReport(director: Director, programme: Programme): MeetingReport {
  const { trackside, listener, control } = director;
  const { meeting } = programme;
  const isRunning = meeting === director.running;
  const draft = new Draft(programme, trackside);
  const { starts, endsIn } = timetableOf(programme, director);
  const timeIn = (seconds: number | undefined): string | null =>
    isRunning && seconds !== undefined ? trackside.local(trackside.nowMs() + seconds * 1000).slice(11) : null;
  const races = programme.races.map((race): PlannedRace => {
    const { key, state, grid, run, risers = [], openPlaces = 0 } = race;
    const label = draft.labelOf(race);
    return {
      key,
      name: render(raceName(label), listener.language),
      label,
      state,
      race: run?.result.id ?? null,
      provisional: programme.isProvisional(race),
      at: run ? control.files.localOf(run.result.id, run.result.opening).slice(11) : timeIn(starts.get(race)),
      grid,
      risers,
      openPlaces,
      marshals: state === 'finished' ? [] : programme.marshalsOf(race),
    };
  });
  const damage = director.results.damageOf(meeting);
  const next = isRunning ? races.find(({ key }) => key === programme.next?.key) : undefined;
  const shown = programme.classes.filter(({ own }) => own.plan ?? seeded(own.entries.values()).length > 0);
  return {
    id: meeting.id,
    name: meeting.decisions.name,
    state: isRunning ? 'running' : 'ended',
    local: meeting.local,
    next: next
      ? {
          name: next.name,
          class: next.label.class,
          grid: next.grid.flatMap((entry) => draft.entered(entry)?.transponder ?? []),
        }
      : null,
    classes: shown.map((each) => classReport(each, draft, isRunning, damage === 'open')),
    races,
    damage,
    endsAt: endsIn > 0 ? timeIn(endsIn) : null,
  };
}

function liveMeeting(director: Director): LiveMeeting | undefined {
  const { programme, trackside } = director;
  if (!programme) return undefined;
  const { meeting, next } = programme;
  const draft = new Draft(programme, trackside);
  const heard = trackside.heardOnTheGrid();
  const isHeard = ({ driverId, transponder, class: className }: Entered): boolean => {
    const own = [transponder, ...trackside.names.transpondersOf(driverId, className ?? '', transponder)];
    return own.some((each) => heard.some((other) => isSameTransponder(each, other)));
  };
  const entered = (entries: number[]): Entered[] => entries.flatMap((entry) => draft.entered(entry) ?? []);
  const describe = (race: MeetingRace): LiveMeeting['next'] => ({
    key: race.key,
    label: draft.labelOf(race),
    grid: entered(race.grid).map((who) => ({
      ...who,
      isHeard: isHeard(who),
      hasRisen: race.risers?.includes(who.entry) ?? false,
    })),
    marshals: entered(programme.marshalsOf(race)),
  });
  const { gap } = meeting.decisions;
  return {
    id: meeting.id,
    revision: director.results.version,
    next: next ? describe(next) : null,
    gap,
    isHeld: gap !== null && director.isHeld(meeting),
    awaitsAnswers: next !== undefined && programme.awaitsAnswers(next),
    awaitsDecoder: director.awaitsDecoder,
    provisionalRaces: programme.run.filter((race) => programme.isProvisional(race)).length,
  };
}

/** The last meeting before the running one in which a race was run, or else the last that had a plan. */
export function earlierMeeting({ files }: Director, running: Meeting | undefined): Meeting | undefined {
  let planned: Meeting | undefined;
  for (const id of files.ids
    .filter((each) => each !== running?.id)
    .slice(-MAX_LISTED)
    .reverse()) {
    const meeting = files.openIfPossible(id);
    if (meeting?.raceIds.length) return meeting;
    if ([...(meeting?.decisions.classes.values() ?? [])].some(({ plan }) => plan)) planned ??= meeting;
  }
  return planned;
}

const plannedClassesOf = (meeting: Meeting | undefined, names: Names): string[] =>
  [...(meeting?.decisions.classes.values() ?? [])].flatMap(({ name, plan }) => (plan ? names.className(name) : []));

export function meetingsSlot(director: Director, archive: MeetingArchive): Meetings {
  const { files, results, trackside } = director;
  const { names } = trackside;
  return {
    shown: () => liveMeeting(director),
    secondsToNext: () => director.gapTimer.secondsLeft,
    report: async (id) => {
      director.control.reviewIfDue();
      const programme = await results.programmeById(id ?? files.last?.id ?? 0, 'throw');
      if (!programme || programme.meeting.edits.length === 0) return undefined;
      const { meeting } = programme;
      if (meeting !== files.last) await giveWay();
      // Two of its drivers may have been merged since.
      if (meeting.stored && meeting.stored.basis !== programme.basis) director.keepResult(meeting.id);
      return meetingReport(director, meeting === director.running ? programme : programme.asEnded());
    },
    list: () => archive.list(),
    checkIn: async () => {
      const heard = await checkedIn(trackside);
      const cars = heard.flatMap(({ transponder }) =>
        names.classesOf(transponder).map((name) => names.holderOf(transponder, name)),
      );
      return { cars, lastClasses: plannedClassesOf(earlierMeeting(director, director.running), names) };
    },
  };
}
