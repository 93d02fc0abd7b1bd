import type { MeetingReport } from '../../../contract/meeting';
import type { RoundJudge } from '../../race/asking/questions';
import type { RaceResult, Results } from '../../race/results/results';
import type { Trackside } from '../../trackside';
import type { KnownRaces } from '../programme/meeting-race';
import { Programme } from '../programme/programme';
import type { Meeting } from '../recording/meeting';
import type { MeetingFiles } from '../recording/meeting-files';

/** The results of one meeting's races. A race whose file is lost is null, and counts as not run. */
type RaceResults = Map<number, RaceResult | null>;

/** Owns what came of each meeting. A result is stored when its meeting ends, and again after each correction. */
export class MeetingResults {
  private readonly ofMeeting = new WeakMap<Meeting, RaceResults>();
  /** How often a race of the last meeting has got another result. */
  private changes = 0;
  private known: { version: string; programme: Programme } | undefined;

  constructor(
    private readonly files: MeetingFiles,
    private readonly races: Results,
    private readonly trackside: Trackside,
  ) {}

  /** It changes whenever the last meeting's programme may have. */
  get version(): string {
    const { last } = this.files;
    return `${last?.id} ${last?.version} ${this.changes} ${this.trackside.names.version}`;
  }

  /** The last meeting's programme. It is undefined for a moment after a start, while the races are being read. */
  get lastProgramme(): Programme | undefined {
    const { last } = this.files;
    const { version } = this;
    if (this.known?.version === version && this.known.programme.meeting === last) return this.known.programme;
    if (!last || this.unread(last).length > 0) return undefined;
    this.known = { version, programme: this.workOut(last) };
    return this.known.programme;
  }

  resultOf(meeting: Meeting, race: number): RaceResult | undefined {
    return this.resultsOf(meeting).get(race) ?? undefined;
  }

  take(result: RaceResult): void {
    const { last } = this.files;
    if (!last || result.opening.meeting?.id !== last.id) return;
    this.resultsOf(last).set(result.id, result);
    this.changes++;
  }

  async programmeOf(meeting: Meeting): Promise<Programme> {
    const results = this.resultsOf(meeting);
    for (const id of this.unread(meeting)) {
      const result = await this.races.resultOf(id);
      // A correction may have brought a newer result meanwhile.
      if (!results.has(id)) results.set(id, result ?? null);
    }
    return (meeting === this.files.last && this.lastProgramme) || this.workOut(meeting);
  }

  async judgeOf(race: number, meetingId: number): Promise<RoundJudge | undefined> {
    const meeting = this.files.openIfPossible(meetingId);
    return meeting && (await this.programmeOf(meeting)).judgeOf(race);
  }

  /** What the programme would be with other edits. */
  programmeIf(trial: Meeting, meeting: Meeting | undefined): Programme {
    return new Programme(trial, this.knownRaces(meeting ?? trial), this.trackside.names, false);
  }

  /** Stores the result of a meeting that is over, unless it stands as it was stored. */
  async store(meeting: Meeting): Promise<void> {
    const programme = await this.programmeOf(meeting);
    const isWhole = this.damageOf(meeting) !== 'open';
    const isNew = meeting.stored?.basis !== programme.basis;
    if (this.isOver(meeting) && isWhole && isNew) this.files.append(meeting, { result: programme.sheet });
  }

  /** The damaged lines of a meeting's own file, and of those of its races that they have made unreadable. */
  damagedLinesOf(meeting: Meeting): number {
    const lost = meeting.raceIds.filter((id) => this.resultsOf(meeting).get(id) === null);
    return lost.reduce((sum, id) => sum + this.races.files.damagedLines(id), meeting.damagedLines);
  }

  damageOf(meeting: Meeting): MeetingReport['damage'] {
    const lines = this.damagedLinesOf(meeting);
    if (lines === 0) return 'none';
    return lines > meeting.acceptedDamage ? 'open' : 'accepted';
  }

  private isOver({ id, decisions }: Meeting): boolean {
    return decisions.hasEnded || id !== this.files.last?.id;
  }

  private workOut(meeting: Meeting): Programme {
    const programme = new Programme(meeting, this.knownRaces(meeting), this.trackside.names, this.isOver(meeting));
    const { stored } = meeting;
    if (this.isOver(meeting) && stored?.basis === programme.basis) programme.keepTo(stored);
    return programme;
  }

  private knownRaces(meeting: Meeting): KnownRaces {
    return {
      resultOf: (race) => this.resultOf(meeting, race),
      personIn: (race, { drivers, transponder }) => {
        const who = drivers.find((line) => line.who?.driverId)?.who ?? drivers[0]?.who ?? { transponder };
        return this.trackside.names.personOf(who, this.races.files.index.sessionOf(race));
      },
    };
  }

  private resultsOf(meeting: Meeting): RaceResults {
    const results = this.ofMeeting.get(meeting) ?? new Map<number, RaceResult | null>();
    this.ofMeeting.set(meeting, results);
    return results;
  }

  private unread(meeting: Meeting): number[] {
    return meeting.raceIds.filter((id) => !this.resultsOf(meeting).has(id));
  }
}
