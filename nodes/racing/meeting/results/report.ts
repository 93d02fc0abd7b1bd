import { raceName } from '../../../base/race-label';
import { forEachSlowly } from '../../../base/slowly';
import { render } from '../../../base/texts';
import type {
  ClassReport,
  Entered,
  LiveMeeting,
  MeetingReport,
  MeetingSummary,
  PlannedRace,
  RankingRow,
} from '../../../contract/meeting';
import type { Meetings } from '../../races';
import { Director } from '../running/director';
import { Draft } from '../planning/draft';
import { membersOfHeats, seeded } from '../programme/heats';
import { Meeting } from '../recording/meeting';
import type { MeetingRace } from '../programme/meeting-race';
import { type ClassProgramme, Programme } from '../programme/programme';
import type { Ranked } from '../programme/scoring';
import { Secretary } from '../secretary';
import { timetableOf } from '../running/timetable';

const MAX_LISTED = 200;

function classReport(
  { own, races, ranking, finals }: ClassProgramme,
  secretary: Secretary,
  isRunning: boolean,
  isDamaged: boolean,
): ClassReport {
  const who = new Map(
    seeded(own.entries.values()).map((entry) => [entry.id, secretary.identify(entry, own.name, isRunning)]),
  );
  const rowOf = (row: Ranked): RankingRow[] => {
    const entered = who.get(row.entry);
    return entered ? [{ ...entered, ...row }] : [];
  };
  const groupsOf = (groups: number[][]): Map<number, number> =>
    new Map(groups.flatMap((group, index) => group.map((entry) => [entry, index + 1] as const)));
  const heatOf = groupsOf(membersOfHeats(own));
  const finalOf = groupsOf(finals?.members ?? []);
  return {
    class: secretary.className(own.name),
    plan: own.plan ?? null,
    rounds: own.rounds ?? 0,
    entries: [...who.values()].map((each) => ({
      ...each,
      heat: heatOf.get(each.entry) ?? 1,
      final: finalOf.get(each.entry) ?? null,
    })),
    finalSizes: finals?.members.map(({ length }) => length) ?? [],
    qualifying: ranking.flatMap(rowOf),
    overall: finals?.overall.flatMap(rowOf) ?? [],
    provisional: isDamaged || races.some(({ run }) => run?.result.provisional),
    notes: races.flatMap(({ run, label }) => {
      const named = { ...label, class: secretary.className(label.class) };
      return run?.result.holes.map((note) => ({ race: run.started.race, label: named, note })) ?? [];
    }),
    outdatedFinals: finals?.outdated ?? [],
  };
}

export function meetingReport(director: Director, programme: Programme): MeetingReport {
  const { secretary, listener } = director;
  const { meeting } = programme;
  const isRunning = meeting === director.running;
  const draft = new Draft(programme, secretary);
  const { starts, endsIn } = timetableOf(programme, director);
  const timeIn = (seconds: number | undefined): string | null =>
    isRunning && seconds !== undefined ? secretary.local(secretary.nowMs() + seconds * 1000).slice(11) : null;
  const races = programme.races.map((race): PlannedRace => {
    const { key, state, grid, run } = race;
    const label = draft.labelOf(race);
    return {
      key,
      name: render(raceName(label), listener.language),
      label,
      state,
      race: run?.started.race ?? null,
      provisional: run?.result.provisional ?? false,
      at: run?.result.local.slice(11) ?? timeIn(starts.get(race)),
      grid,
      marshals: run ? [] : programme.marshalsOf(race),
    };
  });
  const damage = director.damageOf(meeting);
  const next = isRunning ? races.find(({ key }) => key === programme.next?.key) : undefined;
  const shown = programme.classes.filter(({ own }) => own.plan ?? seeded(own.entries.values()).length > 0);
  return {
    id: meeting.id,
    state: isRunning ? 'running' : 'ended',
    local: meeting.local,
    next: next
      ? {
          name: next.name,
          class: next.label.class,
          grid: next.grid.flatMap((entry) => draft.entered(entry)?.transponder ?? []),
        }
      : null,
    classes: shown.map((each) => classReport(each, secretary, isRunning, damage === 'open')),
    races,
    damage,
    endsAt: endsIn > 0 ? timeIn(endsIn) : null,
  };
}

function liveMeeting(director: Director): LiveMeeting | undefined {
  const { programme, secretary } = director;
  if (!programme) return undefined;
  const { meeting, next } = programme;
  const draft = new Draft(programme, secretary);
  const isHeard = secretary.heardOnTheGrid();
  const entered = (entries: number[]): Entered[] => entries.flatMap((entry) => draft.entered(entry) ?? []);
  const describe = (race: MeetingRace): LiveMeeting['next'] => ({
    key: race.key,
    label: draft.labelOf(race),
    grid: entered(race.grid).map((who) => ({ ...who, isHeard: isHeard(who) })),
    marshals: entered(programme.marshalsOf(race)),
  });
  const { gap, isHeld } = meeting.decisions;
  return {
    id: meeting.id,
    revision: director.version,
    next: next ? describe(next) : null,
    gap,
    isHeld: gap !== null && (isHeld || director.needsMarshal(meeting)),
    awaitsAnswers: next !== undefined && programme.awaitsAnswers(next),
    awaitsDecoder: director.awaitsDecoder,
    provisionalRaces: programme.run.filter(({ run }) => run?.result.provisional).length,
  };
}

/** The last meeting before the running one that had a plan. */
export function earlierMeeting({ files, running }: Director): Meeting | undefined {
  for (const id of files.ids
    .filter((each) => each !== running?.id)
    .slice(-MAX_LISTED)
    .reverse()) {
    const meeting = files.readIfPossible(id);
    if ([...(meeting?.decisions.classes.values() ?? [])].some(({ plan }) => plan)) return meeting;
  }
  return undefined;
}

const plannedClassesOf = (meeting: Meeting | undefined, secretary: Secretary): string[] =>
  [...(meeting?.decisions.classes.values() ?? [])].flatMap(({ name, plan }) => (plan ? secretary.className(name) : []));

export function meetingsSlot(director: Director): Meetings {
  const { files } = director;
  return {
    shown: () => liveMeeting(director),
    secondsToNext: () => director.gapTimer.secondsLeft,
    report: async (id) => {
      const meeting = id === undefined || id === director.meeting?.id ? director.meeting : files.read(id);
      if (!meeting || meeting.edits.length === 0) return undefined;
      return meetingReport(director, await director.programmeOf(meeting));
    },
    list: async () => {
      const list: MeetingSummary[] = [];
      await forEachSlowly(files.ids.slice(-MAX_LISTED).reverse(), (id) => {
        const meeting = files.readIfPossible(id);
        const classes = plannedClassesOf(meeting, director.secretary);
        if (meeting && classes.length > 0)
          list.push({ id, state: id === director.running?.id ? 'running' : 'ended', local: meeting.local, classes });
      });
      return list;
    },
    checkIn: async () => {
      const { secretary } = director;
      const heard = await secretary.checkedIn();
      const cars = heard.flatMap(({ transponder }) =>
        secretary.classesOf(transponder).map((name) => secretary.holderOf(transponder, name)),
      );
      return { cars, lastClasses: plannedClassesOf(earlierMeeting(director), secretary) };
    },
  };
}
