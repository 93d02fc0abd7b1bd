import { readText } from '../../../base/names';
import { driverText, Problem, text, type Text } from '../../../base/texts';
import { isSameTransponder } from '../../../base/transponders';
import type { WhichEntry } from '../../../contract/meeting';
import { changeOf, type Draft, hasBegun, type Proposal } from './draft';
import { membersOfHeats, placeLateEntry, seedHeats } from '../programme/heats';
import type { ClassChange, Decision, MeetingEntry } from '../recording/lines';
import type { MeetingClass } from '../recording/meeting';
import type { ClassProgramme } from '../programme/class-programme';
import type { Seeds } from './seeds';

// The commands that change who is in a class.

const MOVES_NAMED = 5;

export function newEntry(draft: Draft, { name }: MeetingClass, transponder: string, seeds: Seeds): MeetingEntry {
  const { names, trackside } = draft;
  const { driverId } = names.holderOf(transponder);
  const seedMs = seeds.lapMsOf(transponder, name);
  // The entry goes by the first of its driver's transponders.
  const [first = transponder] = names.transpondersOf(driverId, name, transponder);
  const who = names.assignmentOf(first, name);
  return { id: draft.newNumber(), who, session: trackside.sessionFile, seedMs, fromRound: 1, isWithdrawn: false };
}

/** Until a class has raced, its heats are seeded anew for each change, unless a marshal has arranged them. */
function heatsAfter(found: ClassProgramme, entry: MeetingEntry): ClassChange['heats'] {
  const { field: own } = found;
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

/** Names the other drivers whom a change has put into another heat. */
export function withMoves(draft: Draft, proposal: Proposal): Proposal {
  const heatsIn = ({ programme }: Draft): Map<number, number> => {
    const members = programme.classes
      .filter(({ races }) => races.some(({ state, label }) => state === 'waiting' && label.stage === 'round'))
      .map(({ field }) => membersOfHeats(field));
    return new Map(
      members.flatMap((heats) => heats.flatMap((heat, index) => heat.map((entry) => [entry, index + 1] as const))),
    );
  };
  const before = heatsIn(draft);
  const moved = [...heatsIn(draft.after(proposal.decisions))].filter(
    ([entry, heat]) => (before.get(entry) ?? heat) !== heat,
  );
  let { reply } = proposal;
  for (const [entry, heat] of moved.slice(0, MOVES_NAMED)) {
    const who = draft.entered(entry);
    if (who) reply = text('did.alsoMove', { reply, name: driverText(who), heat });
  }
  if (moved.length > MOVES_NAMED) reply = text('did.moreMoves', { reply, count: moved.length - MOVES_NAMED });
  return { ...proposal, reply };
}

/** The decisions that store entries in their class, and their heats in the class that it runs with. */
function changesOf(
  { own, field }: ClassProgramme,
  entries: MeetingEntry[],
  placing: Pick<ClassChange, 'heats' | 'finals'>,
): Decision[] {
  return own.id === field.id
    ? [changeOf(own, { entries, ...placing })]
    : [changeOf(own, { entries }), changeOf(field, placing)];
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

export function enter(draft: Draft, wanted: WhichEntry, seeds: Seeds): Proposal {
  const found = classMeant(draft, wanted);
  const { own, races } = found;
  const known = draft.findEntry(own, wanted);
  const waiting = races.flatMap(({ state, label }) => (state === 'waiting' ? label : []));
  const nextRound = waiting.find((label) => label.stage === 'round')?.round;
  const fromRound = hasBegun(found) ? (nextRound ?? (own.rounds ?? 0) + 1) : 1;
  const entry = { ...(known ?? newEntry(draft, own, wanted.transponder, seeds)), fromRound, isWithdrawn: false };
  const name = driverText(draft.identify(entry, own));
  const reply = text(own.name === '' ? 'did.enterAll' : 'did.enter', { name, class: draft.classText(own) });
  if (known && !known.isWithdrawn) return { decisions: [], reply };
  const sharing = draft.programme.classes.filter((each) => each.field.id === found.field.id && each.own.id !== own.id);
  if (sharing.some((each) => draft.findEntry(each.own, { transponder: wanted.transponder })?.isWithdrawn === false))
    throw new Problem('meeting.inBothClasses', { name });

  // Once the finals are under way, the lowest one that is still to run takes the newcomer.
  const lowestFinal = waiting.findLast((label) => label.stage === 'final')?.final;
  const hasRunAFinal = races.some(({ run, label, grid }) => run && label.stage === 'final' && grid.includes(entry.id));
  const needsFinal = hasBegun(found, 'final') && !hasRunAFinal;
  if (needsFinal && !lowestFinal) throw new Problem('meeting.classIsOver', { class: draft.classText(own) });
  const finals: ClassChange['finals'] = needsFinal && lowestFinal ? [[entry.id, lowestFinal]] : undefined;
  const decisions = changesOf(found, [entry], { heats: heatsAfter(found, entry), finals });
  return withMoves(draft, { decisions, reply, changed: [`entry ${entry.id}`] });
}

/** With no class it takes the driver out of all. One who has only checked in is kept out of the plans to come. */
export function withdraw(draft: Draft, wanted: WhichEntry, seeds: Seeds): Proposal {
  const { transponder, class: typed } = wanted;
  const classNames =
    typed === undefined
      ? [...draft.programme.classes.map(({ own }) => own.name), ...draft.names.classesOf(transponder)]
      : [readText(typed)];
  const isCheckedIn = seeds.cars.some((car) => isSameTransponder(car.transponder, transponder));
  const isOwnClass = (name: string): boolean =>
    draft.names.classesOf(transponder).some((each) => draft.names.isSameClass(each, name));
  const decisions: Decision[] = [];
  const changed: string[] = [];
  let name: Text | undefined;
  for (const className of classNames.filter(
    (each, index) => classNames.findIndex((other) => draft.names.isSameClass(each, other)) === index,
  )) {
    const found = draft.classOrNew(className);
    const wouldBePlanned = isCheckedIn && !found.own.plan && isOwnClass(className);
    const known =
      draft.findEntry(found.own, wanted) ??
      (typed === undefined ? undefined : draft.findListed(found.own, transponder)) ??
      (wouldBePlanned ? newEntry(draft, found.own, transponder, seeds) : undefined);
    if (!known) continue;
    name = driverText(draft.identify(known, found.own));
    const entry = { ...known, isWithdrawn: true };
    const others = draft.programme.list.mergedInto(entry.id).map((other) => ({ ...other, isWithdrawn: true }));
    if (known.isWithdrawn) continue;
    decisions.push(...changesOf(found, [entry, ...others], { heats: heatsAfter(found, entry) }));
    changed.push(...[entry, ...others].map(({ id }) => `entry ${id}`));
  }
  if (!name) throw new Problem('meeting.noSuchEntry', { transponder });
  return withMoves(draft, { decisions, reply: text('did.withdraw', { name }), changed });
}
