import { readText } from '../../../base/names';
import { driverText, Problem, text, type Text } from '../../../base/texts';
import { isSameTransponder } from '../../../base/transponders';
import type { MeetingAction, Plan, WhichEntry } from '../../../contract/meeting';
import type { RaceSettings } from '../../race/settings';
import { changeOf, type ClassDecision, Draft, hasBegun, type Proposal, readRounds } from './draft';
import { membersOfHeats, placeLateEntry, seeded, seedHeats } from '../programme/heats';
import type { ClassChange, MeetingEntry } from '../recording/lines';
import { Meeting, type MeetingClass } from '../recording/meeting';
import { readPlan } from './plan';
import type { ClassProgramme } from '../programme/programme';
import type { CheckedIn } from './check-in';

// The commands that plan a class, and that change who is in it.

function newEntry(draft: Draft, { name }: MeetingClass, transponder: string, cars: CheckedIn[]): MeetingEntry {
  const { names, trackside } = draft;
  const { driverId } = names.holderOf(transponder);
  const isTheirs = (car: CheckedIn): boolean =>
    driverId ? names.holderOf(car.transponder).driverId === driverId : isSameTransponder(car.transponder, transponder);
  const bests = cars.find(isTheirs)?.bests ?? [];
  const inClass = bests.filter((best) => names.isSameClass(best.class ?? '', name));
  const timesMs = (inClass.length > 0 ? inClass : bests).map(({ bestMs }) => bestMs);
  const seedMs = timesMs.length > 0 ? Math.min(...timesMs) : null;
  // The entry goes by the first of its driver's transponders.
  const [first = transponder] = names.transpondersOf(driverId, name, transponder);
  const who = names.assignmentOf(first, name);
  return { id: draft.newNumber(), who, session: trackside.sessionFile, seedMs, fromRound: 1, isWithdrawn: false };
}

/** Until a class has raced, its heats are seeded anew for each change, unless a marshal has arranged them. */
function heatsAfter(found: ClassProgramme, entry: MeetingEntry): ClassChange['heats'] {
  const { own } = found;
  if (!own.plan) return undefined;
  const asSeeded = seedHeats(own.entries.values(), own.plan.heat).every(([id, heat]) => own.heats.get(id) === heat);
  if (asSeeded && !hasBegun(found)) return seedHeats(new Map(own.entries).set(entry.id, entry).values(), own.plan.heat);
  if (entry.isWithdrawn) return undefined;

  const members = membersOfHeats(own);
  const earlierHeat = own.heats.get(entry.id) ?? 0;
  if ((members[earlierHeat - 1]?.length ?? Infinity) < own.plan.heat) return undefined;
  const labels = found.races.flatMap(({ state, label }) =>
    state === 'waiting' && label.stage === 'round' ? label : [],
  );
  const stillToRun = labels.filter(({ round }) => round === entry.fromRound).map(({ heat }) => heat);
  return placeLateEntry(entry.id, members, stillToRun, own.plan.heat);
}

/** Makes the change for one class. `transponders` are its entries, if the desk has chosen them. */
export function planChange(
  draft: Draft,
  name: string,
  plan: Plan,
  cars: CheckedIn[],
  transponders?: string[],
): ClassDecision {
  const found = draft.classOrNew(name);
  const { own } = found;
  if (hasBegun(found)) return changeOf(own, { plan, rounds: plan.rounds });

  const isOfClass = ({ transponder }: CheckedIn): boolean =>
    draft.names.classesOf(transponder).some((each) => draft.names.isSameClass(each, name));
  const offered = cars.filter((car) => name === '' || isOfClass(car)).map(({ transponder }) => transponder);
  const growing = { ...own, entries: new Map(own.entries) };
  const entries: MeetingEntry[] = [];
  for (const transponder of transponders ?? offered) {
    const known = draft.findEntry(growing, { transponder });
    // Whoever was taken out comes back only by name.
    if (known && !(known.isWithdrawn && transponders)) continue;
    const entry = known ? { ...known, isWithdrawn: false } : newEntry(draft, own, transponder, cars);
    growing.entries.set(entry.id, entry);
    entries.push(entry);
  }
  return changeOf(own, { plan, rounds: plan.rounds, entries, heats: seedHeats(growing.entries.values(), plan.heat) });
}

export function plan(
  draft: Draft,
  wanted: MeetingAction & { action: 'plan' },
  cars: CheckedIn[],
  settings: RaceSettings,
): Proposal {
  const name = readText(wanted.class ?? '');
  const found = draft.findClass(name);
  const earlier = found?.own.plan && { ...found.own.plan, rounds: found.own.rounds ?? found.own.plan.rounds };
  const { rounds } = wanted.options;
  if (found && rounds !== undefined && rounds !== earlier?.rounds) readRounds(found, rounds);
  const change = planChange(draft, name, readPlan(wanted.options, earlier, settings), cars, wanted.entries);
  const count = change.heats?.length ?? seeded(found?.own.entries.values() ?? []).length;
  const reply =
    name === '' ? text('did.planAll', { count }) : text('did.plan', { class: draft.names.className(name), count });
  return { decisions: [change], reply, changed: [`plan ${change.id}`] };
}

/** Plans each class of an earlier meeting in which somebody has crossed today. */
export function repeat(draft: Draft, earlier: Meeting | undefined, cars: CheckedIn[]): Proposal {
  const open = [...(earlier?.decisions.classes.values() ?? [])].filter(({ name }) => !draft.findClass(name)?.own.plan);
  const changes = open.flatMap((own) =>
    own.plan ? planChange(draft, draft.names.className(own.name), own.plan, cars) : [],
  );
  const classes = changes.filter(({ heats = [] }) => heats.length > 0);
  if (classes.length === 0) throw new Problem('meeting.nothingToRepeat');
  return {
    decisions: classes,
    reply: text('did.repeat', { count: classes.length }),
    changed: classes.map(({ id }) => `plan ${id}`),
  };
}

/** The class that a command with none means: the one of the meeting that the transponder is entered in, or the only one. */
function classMeant(draft: Draft, { transponder, class: typed }: WhichEntry): ClassProgramme {
  if (typed !== undefined) return draft.classOrNew(readText(typed));
  const own = draft.names.classesOf(transponder);
  const inMeeting = own.flatMap((name) => draft.findClass(name) ?? []);
  const lacking = inMeeting.filter((each) => draft.findEntry(each.own, { transponder })?.isWithdrawn !== false);
  const planned = draft.programme.classes.filter((each) => each.own.plan);
  if (lacking.length > 1 || (inMeeting.length === 0 && planned.length > 1)) throw new Problem('meeting.whichClass');
  return lacking[0] ?? inMeeting[0] ?? planned[0] ?? draft.classOrNew(own[0] ?? '');
}

export function enter(draft: Draft, wanted: WhichEntry, cars: CheckedIn[]): Proposal {
  const found = classMeant(draft, wanted);
  const { own, races } = found;
  const known = draft.findEntry(own, wanted);
  const waiting = races.flatMap(({ state, label }) => (state === 'waiting' ? label : []));
  const nextRound = waiting.find((label) => label.stage === 'round')?.round;
  const fromRound = hasBegun(found) ? (nextRound ?? (own.rounds ?? 0) + 1) : 1;
  const entry = { ...(known ?? newEntry(draft, own, wanted.transponder, cars)), fromRound, isWithdrawn: false };
  const name = driverText(draft.identify(entry, own));
  const reply = text(own.name === '' ? 'did.enterAll' : 'did.enter', { name, class: draft.classText(own) });
  if (known && !known.isWithdrawn) return { decisions: [], reply };

  // Once the finals are under way, the lowest one that is still to run takes the newcomer.
  const lowestFinal = waiting.findLast((label) => label.stage === 'final')?.final;
  const hasRunAFinal = races.some(({ run, label, grid }) => run && label.stage === 'final' && grid.includes(entry.id));
  const needsFinal = hasBegun(found, 'final') && !hasRunAFinal;
  if (needsFinal && !lowestFinal) throw new Problem('meeting.classIsOver', { class: draft.classText(own) });
  const finals: ClassChange['finals'] = needsFinal && lowestFinal ? [[entry.id, lowestFinal]] : undefined;
  const change = changeOf(own, { entries: [entry], heats: heatsAfter(found, entry), finals });
  return { decisions: [change], reply, changed: [`entry ${entry.id}`] };
}

/** With no class it takes the driver out of all. One who has only checked in is kept out of the plans to come. */
export function withdraw(draft: Draft, wanted: WhichEntry, cars: CheckedIn[]): Proposal {
  const { transponder, class: typed } = wanted;
  const classNames =
    typed === undefined
      ? [...draft.programme.classes.map(({ own }) => own.name), ...draft.names.classesOf(transponder)]
      : [readText(typed)];
  const isCheckedIn = cars.some((car) => isSameTransponder(car.transponder, transponder));
  const isOwnClass = (name: string): boolean =>
    draft.names.classesOf(transponder).some((each) => draft.names.isSameClass(each, name));
  const classes: ClassDecision[] = [];
  let name: Text | undefined;
  for (const className of classNames.filter(
    (each, index) => classNames.findIndex((other) => draft.names.isSameClass(each, other)) === index,
  )) {
    const found = draft.classOrNew(className);
    const wouldBePlanned = isCheckedIn && !found.own.plan && isOwnClass(className);
    const known =
      draft.findEntry(found.own, wanted) ??
      (typed === undefined ? undefined : draft.findListed(found.own, transponder)) ??
      (wouldBePlanned ? newEntry(draft, found.own, transponder, cars) : undefined);
    if (!known) continue;
    name = driverText(draft.identify(known, found.own));
    const entry = { ...known, isWithdrawn: true };
    const others = draft.programme.list.mergedInto(entry.id).map((other) => ({ ...other, isWithdrawn: true }));
    if (!known.isWithdrawn)
      classes.push(changeOf(found.own, { entries: [entry, ...others], heats: heatsAfter(found, entry) }));
  }
  if (!name) throw new Problem('meeting.noSuchEntry', { transponder });
  const changed = classes.flatMap(({ entries = [] }) => entries.map(({ id }) => `entry ${id}`));
  return { decisions: classes, reply: text('did.withdraw', { name }), changed };
}
