import {
  type ClassReport,
  type Entered,
  finalLetter,
  type LiveMeeting,
  type MeetingReport,
  type RaceLabel,
  type ScoredRun,
} from '../../nodes/contract/meeting';
import type { Translate } from '../state/page';
import { Format, NOTHING } from './format';
import { isSameClass } from './ranking';

export function entriesOf({ classes }: MeetingReport): Map<number, Entered> {
  const entries = new Map<number, Entered>();
  for (const own of classes) for (const each of own.entries) entries.set(each.entry, each);
  return entries;
}

/** A run as `laps / time`, or its best lap where that is what counts. */
export function runText({ run }: ScoredRun, isByLap: boolean, format: Format): string {
  if (!run) return NOTHING;
  if (run.disqualified) return 'DQ';
  return isByLap ? format.time(run.bestMs) : `${run.laps} / ${format.time(run.totalMs)}`;
}

/** `#/tv?class=` shows one class. Without it, all are shown. */
export function classesShown<Class extends { class: string }>(
  { classes }: { classes: Class[] },
  only: string,
): Class[] {
  return classes.filter((own) => only === '' || isSameClass(own.class, only));
}

/** The classes that run in the same races as this one, itself among them. */
export function fieldOf({ classes }: MeetingReport, own: ClassReport): ClassReport[] {
  return classes.filter((each) => each.plan && (each.with ?? each.class) === (own.with ?? own.class));
}

/** Says why a meeting that runs by itself is starting no race. It is blank if nothing holds it. */
export function holdText({ gap, isHeld, awaitsAnswers, awaitsDecoder }: LiveMeeting, t: Translate): string {
  if (gap === null) return '';
  if (isHeld) return t('meeting.held');
  if (awaitsAnswers) return t('meeting.waitsForAnswer');
  return awaitsDecoder ? t('meeting.waitsForDecoder') : '';
}

/** What stands on a final's grid in a place that is still to be won. */
export function openPlaceText(label: RaceLabel, t: Translate): string {
  return t('meeting.openPlace', { letter: finalLetter(label.stage === 'final' ? label.final + 1 : 1) });
}
