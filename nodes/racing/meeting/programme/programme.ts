import { giveWay } from '../../../base/slowly';
import type { Names } from '../../names';
import type { RoundJudge } from '../../race/asking/questions';
import { isProvisional } from '../../race/results/results';
import type { Decision } from '../recording/lines';
import type { Meeting, MeetingClass } from '../recording/meeting';
import type { MeetingSheet } from '../recording/sheet';
import { type ClassProgramme, programmesOf, unplanned } from './class-programme';
import { EntryList } from './entry-list';
import { Marshalling } from './marshalling';
import { type KnownRaces, type MeetingRace, Proceedings } from './meeting-race';
import { letOthersPass, runningOrder } from './running-order';
import { racesIfAnswered, roundJudgeOf } from './stakes';

const wasRun = ({ run }: MeetingRace): number => run?.result.id ?? 0;

/** The programmes of a class with a plan of its own, and of those that run with it. */
function hostedBy(host: MeetingClass, list: EntryList, proceedings: Proceedings, isEnded: boolean): ClassProgramme[] {
  if (!host.plan || host.runsWith) return [];
  const guests = list.classes.filter(({ runsWith }) => runsWith === host.id);
  return programmesOf([host, ...guests], host.plan, proceedings, isEnded);
}

/** What a meeting's decisions and its races' results come to: the grids, the standings and the running order. */
export class Programme {
  readonly classes: ClassProgramme[];
  /** The races that have been started, in that order. */
  readonly run: MeetingRace[];
  /** The races to come, in their running order. */
  readonly waiting: MeetingRace[];
  readonly skipped: MeetingRace[];
  readonly list: EntryList;
  /** The races that have been driven. The last may be waiting to be run again. */
  private readonly driven: MeetingRace[];
  private readonly marshalling: Marshalling;
  private readonly provisional = new Map<MeetingRace, boolean>();
  private readonly unsettled = new Map<MeetingRace, boolean>();

  /** With `isEnded`, no further race will be run. */
  constructor(
    readonly meeting: Meeting,
    private readonly known: KnownRaces,
    private readonly names: Names,
    private readonly isEnded: boolean,
    workedOut?: { list: EntryList; planned: ClassProgramme[] },
  ) {
    const { decisions } = meeting;
    this.list = workedOut?.list ?? new EntryList(meeting, names);
    this.marshalling = new Marshalling(this.list);
    const proceedings = new Proceedings(meeting, this.list, known);
    const planned =
      workedOut?.planned ?? this.list.classes.flatMap((own) => hostedBy(own, this.list, proceedings, isEnded));
    this.classes = this.list.classes.map((own) => planned.find((each) => each.own.id === own.id) ?? unplanned(own));
    const races = [...new Set(this.classes.flatMap((each) => each.races))];
    this.run = races.filter(wasRun).sort((a, b) => wasRun(a) - wasRun(b));
    this.skipped = races.filter(({ state }) => state === 'skipped');

    const waiting = races.filter(({ state }) => state === 'waiting');
    const justRerun = waiting.filter(({ key }) => key === decisions.justRerun);
    this.driven = [...this.run, ...justRerun];
    const order = runningOrder(waiting, this.driven.at(-1), decisions, (a, b) => this.marshalling.driversInBoth(a, b));
    this.waiting = decisions.gap === null ? order : letOthersPass(order, (race) => this.awaitsAnswers(race));
  }

  /** Works an earlier meeting out one class at a time, so that no live lap waits for all of it. */
  static async ofEarlier(meeting: Meeting, known: KnownRaces, names: Names): Promise<Programme> {
    const list = new EntryList(meeting, names);
    const proceedings = new Proceedings(meeting, list, known);
    const planned: ClassProgramme[] = [];
    for (const own of list.classes) {
      await giveWay();
      planned.push(...hostedBy(own, list, proceedings, true));
    }
    return new Programme(meeting, known, names, true, { list, planned });
  }

  get races(): MeetingRace[] {
    return [...this.run, ...this.waiting, ...this.skipped];
  }

  get next(): MeetingRace | undefined {
    return this.meeting.decisions.hasEnded ? undefined : this.waiting[0];
  }

  get isAllRun(): boolean {
    return this.run.length > 0 && this.waiting.length === 0 && this.run.every(({ state }) => state === 'finished');
  }

  /** It changes with everything that may change the result: an edit, a race's correction, and a merger of drivers. */
  get basis(): string {
    const { edits } = this.meeting;
    const results = this.run.flatMap(({ run }) => (run ? `${run.result.id}:${run.result.edition}` : []));
    return [edits.length, edits.at(-1)?.edit, ...results, ...[...this.list.mergers].map((pair) => pair.join('='))].join(
      ' ',
    );
  }

  get sheet(): MeetingSheet {
    const classes = this.classes.map(({ own, ranking, overall }) => ({ id: own.id, ranking, overall: overall.rows }));
    return { basis: this.basis, classes };
  }

  /** Takes the rankings as they were stored, in place of those that today's rules give. */
  keepTo({ classes }: MeetingSheet): void {
    for (const { id, ranking, overall } of classes) {
      const found = this.classes.find(({ own }) => own.id === id);
      if (!found) continue;
      found.ranking = ranking;
      found.overall = { ...found.overall, rows: overall };
    }
  }

  withDecisions(decisions: Decision[]): Programme {
    const trial = this.meeting.withEdit({ edit: this.meeting.lastEdit + 1, atMs: 0, decisions });
    return new Programme(trial, this.known, this.names, this.isEnded);
  }

  /** A meeting may be over by the clock, before that has been written down. */
  asEnded(): Programme {
    return this.isEnded ? this : new Programme(this.meeting, this.known, this.names, true);
  }

  classOf({ classId }: Pick<MeetingRace, 'classId'>): ClassProgramme {
    return this.classes.find(({ own }) => own.id === classId) as ClassProgramme;
  }

  judgeOf(raceId: number): RoundJudge | undefined {
    const race = this.run.find(({ run }) => run?.result.id === raceId);
    return race && roundJudgeOf(this.classes, race);
  }

  /** Whether a race has a question, of its own or by the runs of its round. */
  isProvisional(race: MeetingRace): boolean {
    if (!race.run) return false;
    const verdict = this.provisional.get(race) ?? isProvisional(race.run.result, roundJudgeOf(this.classes, race));
    this.provisional.set(race, verdict);
    return verdict;
  }

  /** Whether this is the start of a final whose grid an answer could still change. */
  awaitsAnswers(race: MeetingRace): boolean {
    const verdict = this.unsettled.get(race) ?? this.couldChangeGrid(race);
    this.unsettled.set(race, verdict);
    return verdict;
  }

  marshalsOf(race: MeetingRace): number[] {
    return this.marshalling.marshalsOf(race, [...this.driven, ...this.waiting]);
  }

  private couldChangeGrid(race: MeetingRace): boolean {
    const { label, key, grid } = race;
    if (label.stage !== 'final') return false;
    const { races, own } = this.classOf(race);
    if (races.some((each) => each.run && each.label.stage === 'final' && each.label.final === label.final))
      return false;
    const feeds = (each: MeetingRace): boolean =>
      each.label.stage === 'round' || (Boolean(own.plan?.bump) && each.label.final > label.final);
    const open = races.filter((each) => feeds(each) && this.isProvisional(each));
    const trials = racesIfAnswered(this.known, open, (each) => roundJudgeOf(this.classes, each));
    const host = this.list.classes.find(({ id }) => id === own.id) ?? own;
    const gridIf = (known: KnownRaces): string | undefined =>
      hostedBy(host, this.list, new Proceedings(this.meeting, this.list, known), this.isEnded)[0]
        ?.races.find((each) => each.key === key)
        ?.grid.join();
    return trials === undefined || trials.some((known) => gridIf(known) !== grid.join());
  }
}
