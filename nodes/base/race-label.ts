import * as v from 'valibot';
import { finalLetter, type RaceLabel } from '../contract/meeting';
import { count } from './messages';
import { type Text, text } from './texts';

export const raceLabelSchema: v.GenericSchema<RaceLabel> = v.variant('stage', [
  v.object({ stage: v.literal('round'), class: v.string(), round: count, heat: count, of: count }),
  v.object({ stage: v.literal('final'), class: v.string(), final: count, leg: count, of: count }),
]);

/** Names a meeting's race, such as "Buggy Round 2 Heat 1". A single heat or leg needs no number. */
export function raceName(label: RaceLabel): Text {
  const isOneOfSeveral = label.of > 1;
  const race =
    label.stage === 'round'
      ? text(isOneOfSeveral ? 'meeting.heat' : 'meeting.round', { round: label.round, heat: label.heat })
      : text(isOneOfSeveral ? 'meeting.leg' : 'meeting.final', { letter: finalLetter(label.final), leg: label.leg });
  return label.class === '' ? race : text('meeting.ofClass', { class: label.class, race });
}
