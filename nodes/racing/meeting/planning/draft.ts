import { readField, whole } from '../../../base/settings';
import { MAX_ROUNDS } from './plan';
import { oneLine, Problem, type Text, text, verbatim } from '../../../base/texts';
import { isSameTransponder } from '../../../base/transponders';
import type { Entered, MeetingAction, Plan, RaceLabel, WhichEntry } from '../../../contract/meeting';
import type { Finals } from '../programme/finals';
import type { ClassChange, Decision, MeetingEntry } from '../recording/lines';
import { emptyClass, type MeetingClass } from '../recording/meeting';
import type { MeetingRace } from '../programme/meeting-race';
import { type ClassProgramme, unplanned } from '../programme/class-programme';
import type { Programme } from '../programme/programme';
import type { Names } from '../../names';
import type { Trackside } from '../../trackside';

export type Wanted<Action> = MeetingAction & { action: Action };

/** What a command would do: its decisions, of which there are none if all is so already, and what to say of it. */
export interface Proposal {
  decisions: Decision[];
  reply: Text;
  /** Names for the things that it changes, as `Outcome` has them. */
  changed?: string[];
}

/** A meeting as a command finds it, with the ways of naming its classes, entries and races. */
export class Draft {
  private lastNumber: number;

  constructor(
    readonly programme: Programme,
    readonly trackside: Trackside,
  ) {
    this.lastNumber = programme.meeting.lastNumber;
  }

  get names(): Names {
    return this.trackside.names;
  }

  /** The meeting as it would be after further decisions. */
  after(decisions: Decision[]): Draft {
    if (decisions.length === 0) return this;
    const draft = new Draft(this.programme.withDecisions(decisions), this.trackside);
    draft.lastNumber = Math.max(draft.lastNumber, this.lastNumber);
    return draft;
  }

  newNumber(): number {
    this.lastNumber++;
    return this.lastNumber;
  }

  findClass(name: string): ClassProgramme | undefined {
    return this.programme.classes.find(({ own }) => this.names.isSameClass(own.name, name));
  }

  /** A class that is not in the meeting yet is made up, with no plan and no entries. */
  classOrNew(name: string): ClassProgramme {
    return this.findClass(name) ?? unplanned(emptyClass(this.newNumber(), name));
  }

  /** A meeting of one class needs no name for it. */
  plannedClass(name: string | undefined): ClassProgramme & { plan: Plan; finals: Finals } {
    const planned = this.programme.classes.filter(({ own }) => own.plan && !own.runsWith);
    if (name === undefined && planned.length > 1) throw new Problem('meeting.whichClass');
    const found = name === undefined ? planned[0] : this.findClass(name);
    if (!found?.own.plan || !found.finals) throw new Problem('meeting.noSuchClass', { name: oneLine(name ?? '', 80) });
    return { ...found, plan: found.own.plan, finals: found.finals };
  }

  identify(entry: MeetingEntry, { name }: MeetingClass): Entered {
    return this.programme.list.identify(entry, name, true);
  }

  /** Who the entry with this number is, in whichever class. */
  entered(id: number): Entered | undefined {
    const own = this.programme.classes.find((each) => each.own.entries.has(id))?.own;
    const entry = own?.entries.get(id);
    return own && entry && this.identify(entry, own);
  }

  /** Finds a driver's entry by any of their transponders, or a nameless one by its own. */
  findEntry(own: MeetingClass, { transponder, entry }: WhichEntry): MeetingEntry | undefined {
    if (entry !== undefined) return own.entries.get(this.programme.list.numberOf(entry));
    const { driverId } = this.names.holderOf(transponder);
    if (driverId === null) return this.findListed(own, transponder);
    return [...own.entries.values()].find((each) => this.identify(each, own).driverId === driverId);
  }

  /** Finds the entry that races with a transponder, whoever holds that at present. */
  findListed(own: MeetingClass, transponder: string): MeetingEntry | undefined {
    return [...own.entries.values()].find((entry) =>
      isSameTransponder(this.identify(entry, own).transponder, transponder),
    );
  }

  race(key: string): MeetingRace {
    const race = this.programme.races.find((each) => each.key === key);
    if (!race) throw new Problem('meeting.noSuchRace');
    return race;
  }

  classText({ name }: MeetingClass): Text {
    return name === '' ? text('meeting.wholeField') : verbatim(this.names.className(name));
  }

  labelOf({ label }: MeetingRace): RaceLabel {
    const shared = label.with && { with: label.with.map((name) => this.names.className(name)) };
    return { ...label, class: this.names.className(label.class), ...shared };
  }
}

export type ClassDecision = Decision & { kind: 'class' };

export const changeOf = ({ id, name }: MeetingClass, fields: Omit<ClassChange, 'id' | 'name'>): ClassDecision => ({
  kind: 'class',
  id,
  name,
  ...fields,
});

export const hasBegun = ({ races }: ClassProgramme, stage?: RaceLabel['stage']): boolean =>
  races.some(({ run, label }) => run && label.stage === (stage ?? label.stage));

export const lastBegunRound = ({ races }: ClassProgramme): number =>
  Math.max(0, ...races.map(({ run, label }) => (run && label.stage === 'round' ? label.round : 0)));

/** Qualifying can be made longer or shorter until the finals begin, but not by a round that has begun. */
export function checkRounds(found: ClassProgramme, rounds: number): void {
  if (hasBegun(found, 'final')) throw new Problem('meeting.finalIsRun');
  if (rounds < lastBegunRound(found)) throw new Problem('meeting.roundHasBegun', { round: lastBegunRound(found) });
  readField('rounds', whole(1, 0, MAX_ROUNDS), rounds);
}
