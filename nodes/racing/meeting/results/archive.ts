import { giveWay } from '../../../base/slowly';
import { RecentMap } from '../../../base/recent-map';
import { whoOf } from '../../../club/standings/lap';
import type { Who } from '../../../contract/laps';
import type { MeetingSummary } from '../../../contract/meeting';
import type { SeasonRound } from '../../../contract/season';
import type { ClassProgramme } from '../programme/class-programme';
import type { Programme } from '../programme/programme';
import { hasLaps } from '../programme/scoring';
import type { MeetingEntry } from '../recording/lines';
import { placeOfMeeting } from '../recording/meeting';
import type { Director } from '../running/director';

const MAX_LISTED = 2000;
const MAX_REMEMBERED = 120;

/** How one entry came out. `place` is null if it drove no lap. */
interface Placed {
  entry: number;
  place: number | null;
  qualified: number | null;
}

/** What a season needs of a meeting. A class has no rows until its finals are over. */
export interface MeetingPlaces extends Pick<SeasonRound, 'name' | 'local' | 'state'> {
  /** No line and no race of it is lost, or a marshal has accepted that. */
  isWhole: boolean;
  classes: { name: string; rows: (Placed & { person: string; who: Who })[] }[];
}

interface Remembered {
  revision: string;
  /** All entries as they were stored, class by class, and which of them were one driver's when the places were worked out. */
  entries: MeetingEntry[][];
  mergers: string;
  /** A run off the start list may be another entry's after any change of the register. */
  hasUnlistedRuns: boolean;
  namesVersion: number | undefined;
  places: MeetingPlaces;
}

function placedIn({ overall, ranking, rounds, finals }: ClassProgramme, isOver: boolean): Placed[] {
  if (!overall.isComplete && !isOver) return [];
  const runs = [...rounds.map((round) => round.runs), ...(finals?.all.flatMap(({ legs }) => legs) ?? [])];
  const qualified = new Map(ranking.map(({ entry, place }) => [entry, place]));
  // A meeting of release 3 has no overall result if its finals were not run.
  return (overall.rows.length > 0 ? overall.rows : ranking).map(({ entry, place }) => ({
    entry,
    place: runs.some((each) => hasLaps(each.get(entry))) ? place : null,
    qualified: rounds.some((round) => hasLaps(round.runs.get(entry))) ? (qualified.get(entry) ?? null) : null,
  }));
}

function stateOf(programme: Programme, isOver: boolean, isWhole: boolean): MeetingPlaces['state'] {
  if (!isOver && !programme.isAllRun) return 'running';
  return !isWhole || programme.run.some((race) => programme.isProvisional(race)) ? 'provisional' : 'final';
}

/** Remembers what there is to know of stored meetings, so that each file is read again only when it has changed. */
export class MeetingArchive {
  private readonly summaries = new Map<number, { revision: string; summary: MeetingSummary & { isRaced: boolean } }>();
  private readonly remembered = new RecentMap<number, Remembered>(MAX_REMEMBERED);

  constructor(private readonly director: Director) {}

  get lastId(): number {
    return this.director.files.ids.at(-1) ?? 0;
  }

  get runningId(): number | undefined {
    return this.director.running?.id;
  }

  /** A meeting may have been given its name, and no plan yet. */
  get lastPlannedId(): number {
    const classes = this.director.running?.decisions.classes;
    const isUnplanned = classes !== undefined && ![...classes.values()].some(({ plan }) => plan);
    return this.lastId - Number(isUnplanned);
  }

  /** Meetings are numbered without a gap. Ask this after `list`. */
  isLost(id: number): boolean {
    const isListable = id <= this.lastId && id > this.lastId - MAX_LISTED;
    return isListable && (this.summaries.get(id)?.summary.local ?? '') === '';
  }

  /** It changes whenever any meeting's places or names may have. */
  get version(): string {
    const { files, running, trackside } = this.director;
    return `${files.changes} ${running?.id} ${trackside.names.version}`;
  }

  /** The meetings that are running or were raced, the newest first. */
  async list(): Promise<MeetingSummary[]> {
    const { files, running, trackside } = this.director;
    const list: MeetingSummary[] = [];
    for (const id of files.ids.slice(-MAX_LISTED).reverse()) {
      if (this.summaries.get(id)?.revision !== files.revisionOf(id)) await this.summarise(id);
      const known = this.summaries.get(id)?.summary;
      if (!known) continue;
      const { isRaced, classes, ...summary } = known;
      const state = id === running?.id ? 'running' : 'ended';
      if (classes.length > 0 && (isRaced || state === 'running'))
        list.push({ ...summary, state, classes: classes.map((name) => trackside.names.className(name)) });
    }
    return list;
  }

  /** Resolves to undefined for a meeting that cannot be read. */
  async placesOf(id: number): Promise<MeetingPlaces | undefined> {
    const { files, running, results, trackside } = this.director;
    const isOver = id !== running?.id;
    const revision = `${files.revisionOf(id)} ${isOver}`;
    const known = this.remembered.get(id);
    const isCurrent = known?.revision === revision;
    if (isCurrent && known.namesVersion === trackside.names.version) return known.places;

    await giveWay();
    if (isCurrent && !known.hasUnlistedRuns && this.mergersIn(id, known.entries) === known.mergers)
      return this.keep(id, known, known.places);
    const namesVersion = trackside.names.version;
    const found = await results.programmeById(id);
    if (!found) return undefined;
    await giveWay();
    // Two drivers may have been merged meanwhile.
    if (namesVersion !== trackside.names.version) return this.placesOf(id);
    const programme = isOver ? found.asEnded() : found;
    const entries = [...programme.meeting.decisions.classes.values()].map((own) => [...own.entries.values()]);
    const { name } = programme.meeting.decisions;
    const classes = programme.classes.map((each) => ({ name: each.own.name, rows: placedIn(each, isOver) }));
    const { meeting } = programme;
    const damage = results.damageOf(meeting);
    const hasEveryRace = meeting.raceIds.every((race) => results.resultOf(meeting, race));
    const isWhole = damage === 'accepted' || (damage === 'none' && (hasEveryRace || !isOver));
    const places = { name, local: meeting.local, state: stateOf(programme, isOver, isWhole), isWhole, classes };
    const hasUnlistedRuns = programme.run.some(({ run }) => run?.result.rows.some(({ listedAs }) => listedAs === null));
    return this.keep(id, { revision, entries, mergers: this.mergersIn(id, entries), hasUnlistedRuns }, places);
  }

  private async summarise(id: number): Promise<void> {
    await giveWay();
    const { files } = this.director;
    const meeting = files.openIfPossible(id);
    const classes = [...(meeting?.decisions.classes.values() ?? [])].flatMap(({ name, plan }) => (plan ? name : []));
    const { name = '' } = meeting?.decisions ?? {};
    const isRaced = Boolean(meeting?.raceIds.length);
    const summary = { id, name, state: 'ended' as const, local: meeting?.local ?? '', classes, isRaced };
    this.summaries.set(id, { revision: files.revisionOf(id), summary });
  }

  /** Two entries of a class that have become one driver's, or two again, change the meeting's places. */
  private mergersIn(id: number, entries: MeetingEntry[][]): string {
    const firsts = entries.map((ofClass) => {
      const people = ofClass.map(({ who, session }) =>
        this.director.trackside.names.personOf(who, session, placeOfMeeting(id)),
      );
      return people.map((person) => people.indexOf(person));
    });
    return JSON.stringify(firsts);
  }

  /** Gives the places their drivers of today, and remembers them. */
  private keep(
    id: number,
    basis: Pick<Remembered, 'revision' | 'entries' | 'mergers' | 'hasUnlistedRuns'>,
    unnamed: Omit<MeetingPlaces, 'classes'> & { classes: { name: string; rows: Placed[] }[] },
  ): MeetingPlaces {
    const { names } = this.director.trackside;
    const byNumber = new Map(basis.entries.flat().map((entry) => [entry.id, entry]));
    const classes = unnamed.classes.map(({ name, rows }) => {
      const className = names.className(name) || null;
      const named = rows.flatMap((row) => {
        const entry = byNumber.get(row.entry);
        if (!entry) return [];
        const where = [entry.who, entry.session, placeOfMeeting(id)] as const;
        return {
          ...row,
          person: names.personOf(...where),
          who: { ...whoOf(names.identify(...where)), class: className },
        };
      });
      return { name, rows: named };
    });
    const places = { ...unnamed, classes };
    this.remembered.set(id, { ...basis, namesVersion: names.version, places });
    return places;
  }
}
