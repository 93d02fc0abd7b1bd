import { type Finals, finalsOf } from './finals';
import { seeded } from './heats';
import type { MeetingEntry } from '../recording/lines';
import { Meeting, type MeetingClass } from '../recording/meeting';
import { type MeetingRace, Proceedings, stageOf } from './meeting-race';
import { qualifyingOf } from './qualifying';
import type { ResultOf } from '../results/result-book';
import { type Clash, runningOrder } from './running-order';
import { type Ranked, rankQualifying } from './scoring';

export interface ClassProgramme {
  own: MeetingClass;
  races: MeetingRace[];
  ranking: Ranked[];
  finals: Finals | undefined;
}

const wasRun = ({ run }: MeetingRace): number => run?.started.race ?? 0;

function classProgramme(own: MeetingClass, proceedings: Proceedings): ClassProgramme {
  const { plan } = own;
  if (!plan) return { own, races: [], ranking: [], finals: undefined };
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
  return { own, races: [...races, ...finals.races], ranking: rounds.length > 0 ? ranking : [], finals };
}

/** What a meeting's decisions and its races' results come to: the grids, the standings and the running order. */
export class Programme {
  readonly classes: ClassProgramme[];
  /** The races that have been started, in that order. */
  readonly run: MeetingRace[];
  /** The races to come, in their running order. */
  readonly waiting: MeetingRace[];
  readonly skipped: MeetingRace[];
  readonly entries: Map<number, MeetingEntry>;
  private readonly drivers = new Map<MeetingRace, Set<string>>();

  constructor(
    readonly meeting: Meeting,
    resultOf: ResultOf,
  ) {
    const { decisions } = meeting;
    const proceedings = new Proceedings(meeting, resultOf);
    this.entries = new Map(decisions.entries.map((entry) => [entry.id, entry]));
    this.classes = [...decisions.classes.values()].map((own) => classProgramme(own, proceedings));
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

  classOf({ classId }: Pick<MeetingRace, 'classId'>): ClassProgramme {
    return this.classes.find(({ own }) => own.id === classId) as ClassProgramme;
  }

  /** Whether this is the start of a final whose grid an answer could still change. */
  awaitsAnswers(race: MeetingRace): boolean {
    const { label } = race;
    if (label.stage !== 'final') return false;
    const { races } = this.classOf(race);
    const hasBegun = races.some((each) => each.run && each.label.stage === 'final' && each.label.final === label.final);
    return !hasBegun && races.some((each) => each.label.stage === 'round' && each.run?.result.provisional);
  }

  /** Drivers marshal the race after their own, and those of a round's last race its first. Nobody marshals their own race. */
  marshalsOf(race: MeetingRace): number[] {
    const order = [...this.run, ...this.waiting];
    const index = order.indexOf(race);
    if (index < 0) return [];
    const before = order[index - 1] ?? order.findLast((each) => stageOf(each) === stageOf(race));
    return before?.grid.filter((entry) => !this.drives(entry, race) && !this.entries.get(entry)?.isWithdrawn) ?? [];
  }

  /** Whether an entry's driver is in a race, in whichever class. */
  private drives(entry: number, race: MeetingRace): boolean {
    const driverOf = (id: number): string => {
      const who = this.entries.get(id)?.who;
      return who?.driverId ?? who?.transponder ?? '';
    };
    const drivers = this.drivers.get(race) ?? new Set(race.grid.map(driverOf));
    this.drivers.set(race, drivers);
    return drivers.has(driverOf(entry));
  }
}
