import { raceName } from '../../../base/race-label';
import { readField, whole } from '../../../base/settings';
import { Problem, text } from '../../../base/texts';
import { MAX_CARS } from '../../race/rules';
import { changeOf, checkRounds, type Draft, hasBegun, lastBegunRound, type Proposal, type Wanted } from './draft';
import { seeded } from '../programme/heats';
import type { MeetingRace } from '../programme/meeting-race';
import type { Decision } from '../recording/lines';

// The commands that change the rounds, the finals and the running order.

export function setRounds(draft: Draft, wanted: Wanted<'rounds'>): Proposal {
  const found = draft.plannedClass(wanted.class);
  const { own, field } = found;
  const { rounds } = wanted;
  checkRounds(found, rounds);
  const decisions = rounds === field.rounds ? [] : [changeOf(field, { rounds })];
  return {
    decisions,
    reply: text('did.rounds', { class: draft.classText(own), rounds }),
    changed: [`plan ${field.id}`],
  };
}

/** Sets a class's finals, and ends its qualifying unless the desk asks for the sizes alone. */
export function setFinals(draft: Draft, wanted: Wanted<'finals'>): Proposal {
  const found = draft.plannedClass(wanted.class);
  const { own, field, races } = found;
  if (hasBegun(found, 'final')) throw new Problem('meeting.finalIsRun');
  const cars = seeded(field.entries.values()).length;
  const { sizes: finalSizes = [], keepsRounds } = wanted;
  for (const size of finalSizes) readField('sizes', whole(1, 1, MAX_CARS), size);
  const sum = finalSizes.reduce((a, b) => a + b, 0);
  if (finalSizes.length > 0 && sum !== cars) throw new Problem('meeting.badSizes', { sum, cars });

  const rounds = lastBegunRound(found);
  const unrun = races.filter(
    ({ state, label }) => state === 'waiting' && label.stage === 'round' && label.round <= rounds,
  );
  const sizing = { finalSizes, areSizesExact: finalSizes.length > 0 };
  const decisions: Decision[] = keepsRounds
    ? [changeOf(field, sizing)]
    : [changeOf(field, { rounds, ...sizing }), { kind: 'skip', keys: unrun.map(({ key }) => key) }];

  const sizes = draft
    .after(decisions)
    .plannedClass(own.name)
    .finals.all.map(({ members }) => members.length)
    .join(', ');
  if (finalSizes.length > 0 && sizes !== finalSizes.join(', '))
    throw new Problem('meeting.sizesAgainstMoves', { sizes });
  const reply = text(keepsRounds ? 'did.sizes' : 'did.finals', { class: draft.classText(own), sizes });
  return { decisions, reply, changed: [`plan ${field.id}`] };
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
  const { label } = race;
  const hasRisersFromIt = ({ run, label: other, risers = [] }: MeetingRace): boolean =>
    run !== undefined &&
    other.stage === 'final' &&
    label.stage === 'final' &&
    other.final < label.final &&
    risers.some((entry) => race.grid.includes(entry));
  if (draft.programme.classOf(race).races.some(hasRisersFromIt)) throw new Problem('meeting.risersHaveRaced');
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
  const stages = order.filter(({ classId }) => classId === race.classId).map(({ stage }) => stage);
  if (stages.some((stage, at) => stage < (stages[at - 1] ?? 0))) throw new Problem('meeting.badOrder');
  const reply = text('did.reorder', { race: raceName(draft.labelOf(race)), position: index + 1 });
  const keys = order.map(({ key }) => key);
  return { decisions: waiting[index] === race ? [] : [{ kind: 'order', keys }], reply, changed: ['running order'] };
}
