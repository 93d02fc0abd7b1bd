import { readField, whole } from '../../../base/settings';
import { driverText, Problem, text } from '../../../base/texts';
import { finalLetter, type WhichEntry } from '../../../contract/meeting';
import type { ClassProgramme } from '../programme/class-programme';
import { driversOf } from '../programme/finals';
import { membersOfHeats } from '../programme/heats';
import type { MeetingRace } from '../programme/meeting-race';
import type { Decision, MeetingEntry } from '../recording/lines';
import { changeOf, type Draft, type Proposal, type Wanted } from './draft';

// The commands that put one driver somewhere else: into a heat, a final, a slot of the grid, or a place of the result.

/** `counts` says which entries the command can mean. */
function entryMeant(
  draft: Draft,
  wanted: WhichEntry,
  counts: (entry: MeetingEntry, found: ClassProgramme) => boolean,
): { found: ClassProgramme; entry: MeetingEntry } {
  const entryIn = (found: ClassProgramme): MeetingEntry | undefined => {
    const entry = draft.findEntry(found.own, wanted);
    return entry && counts(entry, found) ? entry : undefined;
  };
  const having = draft.programme.classes.filter(entryIn);
  // The desk gives the entry with the class of its race, which may be that of the class that it runs with.
  const isClear = having.length === 1 && (wanted.class === undefined || wanted.entry !== undefined);
  const found = draft.plannedClass(isClear ? having[0]?.own.name : wanted.class);
  const entry = entryIn(found);
  if (!entry) throw new Problem('meeting.noSuchEntry', { transponder: wanted.transponder });
  return { found, entry };
}

function moveToSlot(
  draft: Draft,
  { races }: ClassProgramme,
  entry: number,
  slot: number,
  key: string | undefined,
): Decision[] {
  const isMeant = (race: MeetingRace): boolean =>
    races.includes(race) && race.grid.includes(entry) && (key ?? race.key) === race.key;
  const race = draft.programme.waiting.find(isMeant);
  if (!race) throw new Problem('meeting.noSuchRace');
  readField('slot', whole(1, 1, race.grid.length), slot);
  return race.grid[slot - 1] === entry ? [] : [{ kind: 'slot', key: race.key, entry, slot }];
}

function moveToHeat({ field }: ClassProgramme, entry: number, heat: number): Decision[] {
  const members = membersOfHeats(field);
  readField('heat', whole(1, 1, members.length + 1), heat);
  return members[heat - 1]?.includes(entry) ? [] : [changeOf(field, { heats: [[entry, heat]] })];
}

/** After their own final a driver can still be moved up, or be left in it so that the next one rises. */
function moveToFinal({ field, finals }: ClassProgramme, entry: number, number: number): Decision[] {
  const all = finals?.all ?? [];
  readField('final', whole(1, 1, Math.max(1, all.length)), number);
  const highest = all.find((final) => driversOf(final).includes(entry));
  if (highest?.number === number) return [];
  const driven = all.find(({ races }) => races.some(({ run, grid }) => run && grid.includes(entry)));
  if (driven?.number === number) return [changeOf(field, { rises: [[entry, 0]] })];

  const target = all[number - 1];
  if (
    (target && target.races.length > 0 && !target.races.some(({ state }) => state === 'waiting')) ||
    (driven && driven.number < number)
  )
    throw new Problem('meeting.finalIsRun');
  if (driven && !driven.isOver) throw new Problem('meeting.finalGoesOn', { letter: finalLetter(driven.number) });
  if (driven) return [changeOf(field, { rises: [[entry, number]] })];

  const sizes = all.map((final) => final.members.filter((each) => each !== entry).length + Number(final === target));
  return [changeOf(field, { finals: [[entry, number]], finalSizes: field.areSizesExact ? sizes : undefined })];
}

export function move(draft: Draft, wanted: Wanted<'move'>): Proposal {
  const { heat, final, slot = 1 } = wanted;
  if ([heat, final, wanted.slot].filter((each) => each !== undefined).length !== 1) throw new Problem('meeting.usage');
  const { found, entry } = entryMeant(draft, wanted, ({ isWithdrawn }) => !isWithdrawn);
  const name = driverText(draft.identify(entry, found.own));
  const changed = [`entry ${entry.id}`];
  if (heat !== undefined)
    return { decisions: moveToHeat(found, entry.id, heat), reply: text('did.moveHeat', { name, heat }), changed };
  if (final !== undefined) {
    const reply = text('did.moveFinal', { name, letter: finalLetter(final) });
    return { decisions: moveToFinal(found, entry.id, final), reply, changed };
  }
  const decisions = moveToSlot(draft, found, entry.id, slot, wanted.race);
  return { decisions, reply: text('did.moveSlot', { name, slot }), changed };
}

/** Sets a driver's overall place, or with 0 leaves it to the races again. */
export function place(draft: Draft, wanted: Wanted<'place'>): Proposal {
  const isRanked = ({ id, isWithdrawn }: MeetingEntry, { overall }: ClassProgramme): boolean =>
    !isWithdrawn || overall.rows.some((row) => row.entry === id);
  const { found, entry } = entryMeant(draft, wanted, isRanked);
  const { own, overall } = found;
  if (!overall.isComplete) throw new Problem('meeting.noOverallYet', { class: draft.classText(own) });
  if (wanted.place > overall.rows.length) throw new Problem('meeting.noSuchPlace', { count: overall.rows.length });

  const name = driverText(draft.identify(entry, own));
  const displaced = [...own.places].filter(([other, at]) => other !== entry.id && at === wanted.place && at > 0);
  const places = [
    ...displaced.map(([other]): [number, number] => [other, 0]),
    [entry.id, wanted.place] as [number, number],
  ];
  const decisions = (own.places.get(entry.id) ?? 0) === wanted.place ? [] : [changeOf(own, { places })];
  const reply = wanted.place === 0 ? text('did.unplace', { name }) : text('did.place', { name, place: wanted.place });
  return { decisions, reply, changed: [`places ${own.id}`] };
}
