import { type Finals, finalsOf } from './finals';
import { seeded } from './heats';
import type { RoundJudge } from '../../race/asking/questions';
import { isProvisional } from '../../race/results/results';
import type { Names } from '../../names';
import type { MeetingSheet } from '../recording/sheet';
import { EntryList } from './entry-list';
import { Meeting, type MeetingClass } from '../recording/meeting';
import { type KnownRaces, type MeetingRace, Proceedings, stageOf } from './meeting-race';
import { qualifyingOf } from './qualifying';
import { type Clash, runningOrder } from './running-order';
import { type Ranked, type Round, rankQualifying } from './scoring';
import { roundJudgeOf } from './stakes';

export interface ClassProgramme {
  own: MeetingClass;
  races: MeetingRace[];
  /** The rounds of qualifying that have begun. */
  rounds: Round[];
  ranking: Ranked[];
  finals: Finals | undefined;
}

const wasRun = ({ run }: MeetingRace): number => run?.result.id ?? 0;

function classProgramme(own: MeetingClass, proceedings: Proceedings): ClassProgramme {
  const { plan } = own;
  if (!plan) return { own, races: [], rounds: [], ranking: [], finals: undefined };
  const { races, rounds } = qualifyingOf(own, plan, proceedings);
  const ranking = rankQualifying(
    seeded(own.entries.values()).map(({ id }) => id),
    rounds,
    plan,
  );
  const finals = finalsOf(
    own,
    plan,
    ranking.map(({ entry }) => entry),
    proceedings,
  );
  return { own, races: [...races, ...finals.races], rounds, ranking: rounds.length > 0 ? ranking : [], finals };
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
  private readonly drivers = new Map<MeetingRace, Set<string | undefined>>();
  private readonly provisional = new Map<MeetingRace, boolean>();

  constructor(
    readonly meeting: Meeting,
    known: KnownRaces,
    names: Names,
  ) {
    const { decisions } = meeting;
    this.list = new EntryList(meeting, names);
    const proceedings = new Proceedings(meeting, this.list, known);
    this.classes = this.list.classes.map((own) => classProgramme(own, proceedings));
    const races = this.classes.flatMap((each) => each.races);
    this.run = races.filter(wasRun).sort((a, b) => wasRun(a) - wasRun(b));
    this.skipped = races.filter(({ state }) => state === 'skipped');
    const clash: Clash = (a, b) => a.grid.some((entry) => this.drives(entry, b));
    this.waiting = runningOrder(
      races.filter(({ state }) => state === 'waiting'),
      this.run.at(-1),
      decisions.order,
      clash,
    );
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
    const classes = this.classes.map(({ own, ranking, finals }) => ({
      id: own.id,
      ranking,
      overall: finals?.overall ?? [],
    }));
    return { basis: this.basis, classes };
  }

  /** Takes the rankings as they were stored, in place of those that today's rules give. */
  keepTo({ classes }: MeetingSheet): void {
    for (const { id, ranking, overall } of classes) {
      const found = this.classes.find(({ own }) => own.id === id);
      if (found) found.ranking = ranking;
      if (found?.finals) found.finals.overall = overall;
    }
  }

  classOf({ classId }: Pick<MeetingRace, 'classId'>): ClassProgramme {
    return this.classes.find(({ own }) => own.id === classId) as ClassProgramme;
  }

  judgeOf(raceId: number): RoundJudge | undefined {
    const race = this.run.find(({ run }) => run?.result.id === raceId);
    return race && roundJudgeOf(this.classOf(race), race);
  }

  /** Whether a race has a question, of its own or by the runs of its round. */
  isProvisional(race: MeetingRace): boolean {
    if (!race.run) return false;
    const verdict =
      this.provisional.get(race) ?? isProvisional(race.run.result, roundJudgeOf(this.classOf(race), race));
    this.provisional.set(race, verdict);
    return verdict;
  }

  /** Whether this is the start of a final whose grid an answer could still change. */
  awaitsAnswers(race: MeetingRace): boolean {
    const { label } = race;
    if (label.stage !== 'final') return false;
    const { races } = this.classOf(race);
    const hasBegun = races.some((each) => each.run && each.label.stage === 'final' && each.label.final === label.final);
    return !hasBegun && races.some((each) => each.label.stage === 'round' && this.isProvisional(each));
  }

  /** Drivers marshal the race after their own, and those of a round's last race its first. Nobody marshals their own race. */
  marshalsOf(race: MeetingRace): number[] {
    const order = [...this.run, ...this.waiting];
    const index = order.indexOf(race);
    if (index < 0) return [];
    const before = order[index - 1] ?? order.findLast((each) => stageOf(each) === stageOf(race));
    return (
      before?.grid.filter((entry) => !this.drives(entry, race) && !this.list.entries.get(entry)?.isWithdrawn) ?? []
    );
  }

  /** Whether an entry's driver is in a race, in whichever class. */
  private drives(entry: number, race: MeetingRace): boolean {
    const driverOf = (id: number): string | undefined => this.list.personOf(id);
    const drivers = this.drivers.get(race) ?? new Set(race.grid.map(driverOf));
    this.drivers.set(race, drivers);
    return drivers.has(driverOf(entry));
  }
}
