import { raceName } from '../../../base/race-label';
import { readField, whole } from '../../../base/settings';
import { driverText, Problem, text } from '../../../base/texts';
import { finalLetter, type MeetingAction } from '../../../contract/meeting';
import { MAX_CARS } from '../../race/rules';
import { changeOf, Draft, hasBegun, lastBegunRound, type Proposal, readRounds } from './draft';
import { evenSizes, membersOfHeats, seeded } from '../programme/heats';
import { type MeetingRace, stageOf } from '../programme/meeting-race';
import type { Decision } from '../recording/lines';
import type { ClassProgramme } from '../programme/programme';

// The commands that change the heats, the finals and the running order.

type Wanted<Action> = MeetingAction & { action: Action };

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

function moveToHeat({ own }: ClassProgramme, entry: number, heat: number): Decision[] {
  const members = membersOfHeats(own);
  readField('heat', whole(1, 1, members.length + 1), heat);
  return members[heat - 1]?.includes(entry) ? [] : [changeOf(own, { heats: [[entry, heat]] })];
}

function moveToFinal({ own, races, finals }: ClassProgramme, entry: number, final: number): Decision[] {
  readField('final', whole(1, 1, finals?.members.length ?? 1), final);
  if (finals?.members[final - 1]?.includes(entry)) return [];
  const legs = races.flatMap(({ label, ...race }) => (label.stage === 'final' ? { ...race, final: label.final } : []));
  const target = legs.filter((leg) => leg.final === final);
  const isOver = target.length > 0 && !target.some(({ state }) => state === 'waiting');
  if (isOver || legs.some(({ run, grid }) => run && grid.includes(entry))) throw new Problem('meeting.finalIsRun');
  return [changeOf(own, { finals: [[entry, final]] })];
}

export function move(draft: Draft, wanted: Wanted<'move'>): Proposal {
  const { heat, final, slot } = wanted;
  if ([heat, final, slot].filter((each) => each !== undefined).length !== 1) throw new Problem('meeting.usage');
  const having = draft.programme.classes.filter(({ own }) => draft.findEntry(own, wanted)?.isWithdrawn === false);
  const found = draft.plannedClass(wanted.class ?? (having.length === 1 ? having[0]?.own.name : undefined));
  const entry = draft.findEntry(found.own, wanted);
  if (!entry || entry.isWithdrawn) throw new Problem('meeting.noSuchEntry', { transponder: wanted.transponder });

  const name = driverText(draft.identify(entry, found.own));
  const changed = [`entry ${entry.id}`];
  if (heat !== undefined)
    return { decisions: moveToHeat(found, entry.id, heat), reply: text('did.moveHeat', { name, heat }), changed };
  if (final !== undefined)
    return {
      decisions: moveToFinal(found, entry.id, final),
      reply: text('did.moveFinal', { name, letter: finalLetter(final) }),
      changed,
    };
  return {
    decisions: moveToSlot(draft, found, entry.id, slot ?? 1, wanted.race),
    reply: text('did.moveSlot', { name, slot: slot ?? 1 }),
    changed,
  };
}

export function setRounds(draft: Draft, wanted: Wanted<'rounds'>): Proposal {
  const found = draft.plannedClass(wanted.class);
  const { own } = found;
  const rounds = readRounds(found, wanted.rounds);
  const decisions = rounds === own.rounds ? [] : [changeOf(own, { rounds })];
  return { decisions, reply: text('did.rounds', { class: draft.classText(own), rounds }), changed: [`plan ${own.id}`] };
}

/** Sets a class's finals, and ends its qualifying unless the desk asks for the sizes alone. */
export function setFinals(draft: Draft, wanted: Wanted<'finals'>): Proposal {
  const found = draft.plannedClass(wanted.class);
  const { own, races, plan } = found;
  if (hasBegun(found, 'final')) throw new Problem('meeting.finalIsRun');
  const cars = seeded(own.entries.values()).length;
  const { sizes: finalSizes = [] } = wanted;
  for (const size of finalSizes) readField('sizes', whole(1, 1, MAX_CARS), size);
  const sum = finalSizes.reduce((a, b) => a + b, 0);
  if (finalSizes.length > 0 && sum !== cars) throw new Problem('meeting.badSizes', { sum, cars });

  const sizes = (finalSizes.length > 0 ? finalSizes : evenSizes(cars, plan.heat)).join(', ');
  const changed = [`plan ${own.id}`];
  if (wanted.keepsRounds)
    return {
      decisions: [changeOf(own, { finalSizes })],
      reply: text('did.sizes', { class: draft.classText(own), sizes }),
      changed,
    };

  const rounds = lastBegunRound(found);
  const unrun = races.flatMap(({ key, state, label }) =>
    state === 'waiting' && label.stage === 'round' && label.round <= rounds ? { key, ...label } : [],
  );
  // Points for a round that some never drove would be unfair, unless it is all that there is to go by.
  const cutRound = rounds > 1 && unrun.some(({ round }) => round === rounds) ? rounds : undefined;
  const decisions: Decision[] = [
    changeOf(own, { rounds, cutRound, finalSizes }),
    { kind: 'skip', keys: unrun.map(({ key }) => key) },
  ];
  return { decisions, reply: text('did.finals', { class: draft.classText(own), sizes }), changed };
}

export function skip(draft: Draft, key: string): Proposal {
  const race = draft.race(key);
  if (race.run) throw new Problem('meeting.raceIsRun');
  const reply = text('did.skip', { race: raceName(draft.labelOf(race)) });
  return {
    decisions: race.state === 'skipped' ? [] : [{ kind: 'skip', keys: [key] }],
    reply,
    changed: [`meeting race ${key}`],
  };
}

/** Puts a race that was run, or skipped, back on the programme. */
export function rerun(draft: Draft, key: string): Proposal {
  const race = draft.race(key);
  if (race.state === 'running') throw new Problem('race.running');
  const reply = text('did.rerun', { race: raceName(draft.labelOf(race)) });
  return {
    decisions: race.state === 'waiting' ? [] : [{ kind: 'rerun', key }],
    reply,
    changed: [`meeting race ${key}`],
  };
}

/** Puts a race before another, or with none at the end. */
export function reorder(draft: Draft, wanted: Wanted<'order'>): Proposal {
  const { waiting } = draft.programme;
  const race = draft.race(wanted.race);
  const others = waiting.filter((each) => each !== race);
  const index = wanted.before === undefined ? others.length : others.indexOf(draft.race(wanted.before));
  if (race.state !== 'waiting' || index < 0) throw new Problem('meeting.raceIsRun');
  const order = others.toSpliced(index, 0, race);
  const stages = order.filter(({ classId }) => classId === race.classId).map(stageOf);
  if (stages.some((stage, at) => stage < (stages[at - 1] ?? 0))) throw new Problem('meeting.badOrder');
  const reply = text('did.reorder', { race: raceName(draft.labelOf(race)), position: index + 1 });
  const keys = order.map(({ key }) => key);
  return { decisions: waiting[index] === race ? [] : [{ kind: 'order', keys }], reply, changed: ['running order'] };
}
