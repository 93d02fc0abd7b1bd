import { giveWay } from '../../../base/slowly';
import type { MeetingReport } from '../../../contract/meeting';
import type { RoundJudge } from '../../race/asking/questions';
import type { RaceResult, Results } from '../../race/results/results';
import type { Trackside } from '../../trackside';
import type { KnownRaces } from '../programme/meeting-race';
import { Programme } from '../programme/programme';
import type { Meeting } from '../recording/meeting';
import type { MeetingFiles } from '../recording/meeting-files';
import type { RaceDigests } from './race-digests';

/** The results of one meeting's races. A race whose file is lost is null, and counts as not run. */
type RaceResults = Map<number, RaceResult | null>;

/** Owns what came of each meeting. A result is stored when its meeting ends, and again after each correction. */
export class MeetingResults {
  private readonly ofMeeting = new WeakMap<Meeting, RaceResults>();
  /** How often a race of the last meeting has got another result. */
  private changes = 0;
  private known: { version: string; programme: Programme } | undefined;

  /** The earlier meeting that was last asked for. Its races are often asked for next. */
  private earlier: { version: string; programme: Programme | undefined } | undefined;

  constructor(
    private readonly files: MeetingFiles,
    private readonly races: Results,
    private readonly digests: RaceDigests,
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
    if (result.opening.meeting) this.files.noteChange(result.opening.meeting.id);
    if (!last || result.opening.meeting?.id !== last.id) return;
    this.resultsOf(last).set(result.id, result);
    this.changes++;
  }

  async programmeOf(meeting: Meeting): Promise<Programme> {
    if (this.unread(meeting).length > 0) await this.readRaces(meeting);
    return (meeting === this.files.last && this.lastProgramme) || this.workOut(meeting);
  }

  /** Resolves to undefined for a meeting that is unknown. One that cannot be read is reported, unless this is to `throw`. */
  async programmeById(id: number, ifUnreadable: 'report' | 'throw' = 'report'): Promise<Programme | undefined> {
    const { files } = this;
    if (id === files.last?.id) return this.programmeOf(files.last);
    const version = `${id} ${files.revisionOf(id)} ${this.trackside.names.version}`;
    if (this.earlier?.version === version && this.earlier.programme) return this.earlier.programme;
    const meeting = ifUnreadable === 'throw' ? files.open(id) : files.openIfPossible(id);
    const programme = meeting && (await this.workOutEarlier(meeting));
    this.earlier = { version, programme };
    return programme;
  }

  async judgeOf(race: number, meetingId: number): Promise<RoundJudge | undefined> {
    return (await this.programmeById(meetingId))?.judgeOf(race);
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
    if (this.isOver(meeting) && isNew) await this.keepDigest(meeting);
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

  private async readRaces(meeting: Meeting): Promise<void> {
    const results = this.resultsOf(meeting);
    const isOver = this.isOver(meeting);
    // Reading a meeting, its digest and its programme each take a moment, and a live lap goes in between.
    if (isOver) await giveWay();
    const digest = new Map((isOver ? this.digests.read(meeting.id) : []).map((result) => [result.id, result]));
    const unread = this.unread(meeting);
    for (const id of unread) {
      const result = this.races.knownResultOf(id) ?? digest.get(id) ?? (await this.races.resultOf(id));
      // A correction may have brought a newer result meanwhile.
      if (!results.has(id)) results.set(id, result ?? null);
    }
    if (isOver && unread.some((id) => !digest.has(id) && results.get(id))) void this.keepDigest(meeting);
    if (isOver) await giveWay();
  }

  private async keepDigest(meeting: Meeting): Promise<void> {
    const revision = this.files.revisionOf(meeting.id);
    await this.files.writer.storedOrNot();
    const results = meeting.raceIds.flatMap((id) => this.races.knownResultOf(id) ?? this.resultOf(meeting, id) ?? []);
    if (revision === this.files.revisionOf(meeting.id)) this.digests.write(meeting.id, results);
  }

  private isOver({ id, decisions }: Meeting): boolean {
    return decisions.hasEnded || id !== this.files.last?.id;
  }

  private workOut(meeting: Meeting): Programme {
    const programme = new Programme(meeting, this.knownRaces(meeting), this.trackside.names, this.isOver(meeting));
    return this.asStored(programme);
  }

  private async workOutEarlier(meeting: Meeting): Promise<Programme> {
    await this.readRaces(meeting);
    return this.asStored(await Programme.ofEarlier(meeting, this.knownRaces(meeting), this.trackside.names));
  }

  private asStored(programme: Programme): Programme {
    const { meeting } = programme;
    if (this.isOver(meeting) && meeting.stored?.basis === programme.basis) programme.keepTo(meeting.stored);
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
