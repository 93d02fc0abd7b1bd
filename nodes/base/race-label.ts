import * as v from 'valibot';
import { classesIn, finalLetter, type RaceLabel } from '../contract/meeting';
import { count } from './messages';
import { type Text, text } from './texts';

const common = { class: v.string(), with: v.optional(v.array(v.string())), of: count };

export const raceLabelSchema: v.GenericSchema<RaceLabel> = v.variant('stage', [
  v.object({ stage: v.literal('round'), ...common, round: count, heat: count }),
  v.object({ stage: v.literal('final'), ...common, final: count, leg: count, rising: v.optional(count) }),
]);

/** Names a meeting's race, such as "Buggy Round 2 Heat 1". A single heat or leg needs no number. */
export function raceName(label: RaceLabel): Text {
  const isOneOfSeveral = label.of > 1;
  const race =
    label.stage === 'round'
      ? text(isOneOfSeveral ? 'meeting.heat' : 'meeting.round', { round: label.round, heat: label.heat })
      : text(isOneOfSeveral ? 'meeting.leg' : 'meeting.final', { letter: finalLetter(label.final), leg: label.leg });
  return classesIn(label) === '' ? race : text('meeting.ofClass', { class: classesIn(label), race });
}
