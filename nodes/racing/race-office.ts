import type { PassingInput } from '../base/messages';
import type { Slip } from '../base/slip';
import { asProblem, type Problem } from '../base/texts';
import type { DateCorrection, Racing } from '../club/logbook';
import { JournalWriter } from '../storage/writer';
import type { CommandHandlers } from '../track/commands/handlers';
import type { StartLine } from '../track/simulation';
import type { Slots } from '../track/slots';
import { meetingCommands } from './meeting/commands';
import { MeetingArchive } from './meeting/results/archive';
import { meetingsSlot } from './meeting/results/report';
import { Director, type MeetingListener } from './meeting/running/director';
import { raceCommands } from './race/commands';
import { Corrector } from './race/correcting/corrector';
import { RaceFiles } from './race/recording/race-files';
import { Results } from './race/results/results';
import { SessionLink } from './race/results/session-link';
import { RaceControl } from './race/running/control';
import type { RaceListener } from './race/running/listener';
import type { RaceSettings } from './race/settings';
import type { Meetings, Races, Seasons } from './races';
import { seasonCommands } from './season/commands';
import { SeasonFiles } from './season/season-files';
import { type SeasonListener, Secretary } from './season/secretary';
import { Trackside } from './trackside';

export type OfficeListener = RaceListener & MeetingListener & SeasonListener;

/** All that one amb-race node keeps: its races, and the meetings and seasons that are made of them. It only joins their parts. */
export class RaceOffice {
  readonly trackside = new Trackside();
  readonly writer = new JournalWriter(() => this.listener.changed());
  readonly files: RaceFiles;
  readonly control: RaceControl;
  readonly results: Results;
  readonly link: SessionLink;
  readonly corrector: Corrector;
  readonly director: Director;
  readonly secretary: Secretary;
  private readonly archive: MeetingArchive;

  /** Nothing happens until `attach`. */
  constructor(
    folder: string,
    settings: RaceSettings,
    private listener: OfficeListener,
  ) {
    const { trackside, writer } = this;
    const warn = (problem: Problem): void => this.listener.warn(problem);
    this.files = new RaceFiles(folder, writer, warn);
    this.control = new RaceControl(this.files, trackside, settings, listener);
    this.results = new Results(this.files, this.control, trackside);
    this.link = new SessionLink(this.files, this.control, this.results, trackside);
    this.corrector = new Corrector(this.results, this.link, trackside);
    this.director = new Director(folder, this.control, this.results, trackside, listener);
    this.archive = new MeetingArchive(this.director);
    this.secretary = new Secretary(new SeasonFiles(folder, writer, warn), this.archive, trackside.names, listener);
    writer.refuseIfUnreadable(() => this.secretary.files.load());
    this.control.onReview = (race, standing) => {
      this.results.take(race, standing);
      this.link.follow(race, standing.board).catch((error: unknown) => {
        // What a stop has cut short is done at the next start.
        if (!this.control.isClosed) warn(asProblem(error));
      });
      this.director.review();
    };
    this.control.findJudge = ({ id }) => this.director.results.lastProgramme?.judgeOf(id);
    this.results.findJudge = (race, meeting) => this.director.results.judgeOf(race, meeting);
    this.results.onChange = (result) => this.director.takeResult(result);
  }

  get isBroken(): boolean {
    return this.writer.isRefusing;
  }

  get commands(): CommandHandlers {
    return {
      ...raceCommands(this.control, this.corrector),
      ...meetingCommands(this.director),
      ...seasonCommands(this.secretary, this.trackside),
    };
  }

  get races(): Races {
    const { control, results } = this;
    return {
      shown: () => (control.isShown ? control.view : undefined),
      lastId: () => control.race?.id,
      lastRules: () => control.lastRules,
      report: (id) => results.report(id),
      ofSession: (file) => results.ofSession(file),
    };
  }

  get meetings(): Meetings {
    return meetingsSlot(this.director, this.archive);
  }

  get seasons(): Seasons {
    const { secretary, control } = this;
    return {
      revision: () => secretary.revision,
      report: (id) => {
        control.reviewIfDue();
        return secretary.report(id);
      },
      list: () => secretary.list(),
    };
  }

  get startLine(): StartLine | undefined {
    const { race, view, isRaceOn } = this.control;
    if (!race || !isRaceOn) return undefined;
    const { drivers, start } = race.rules;
    const awaitsPulse = start === 'gate' && race.phase.name === 'waiting';
    const isHeld = view?.head.state === 'countdown' || view?.head.state === 'paused';
    return { isHeld, drivers, gate: awaitsPulse ? race.opening.gate : undefined };
  }

  /** The side of the office that faces amb-session. */
  get racing(): Racing {
    const { control, director, link, writer } = this;
    return {
      lineupAt: (timeUs) => link.lineupAt(timeUs),
      hasCar: (transponder) => control.race?.trace(transponder) !== undefined || director.hasCar(transponder),
      placesLinkedTo: (sessionFile) => director.calendar.placesLinkedTo(sessionFile, director.running),
      lapsJudged: (sessionFile, timesUs) => link.lapsJudged(sessionFile, timesUs),
      dateCorrected: (correction) => this.redate(correction),
      dayBegan: (restMs) => director.dayBegan(restMs),
      saved: () => writer.storedSoon(),
    };
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. `slots` is undefined with no track. */
  attach(settings: RaceSettings, slots: Slots | undefined, listener: OfficeListener): void {
    this.listener = listener;
    this.trackside.slots = slots;
    this.writer.reopen();
    this.control.attach(settings, listener);
    this.director.attach(listener);
    this.secretary.attach(listener);
  }

  take(passing: PassingInput, slip?: Slip): void {
    this.control.take(passing, slip);
  }

  async close(): Promise<void> {
    this.secretary.close();
    this.director.close();
    this.control.close();
    await this.writer.close();
  }

  /** This may be called while a lap is being stored, which nothing here must stop. */
  private redate(correction: DateCorrection): void {
    const { files, director, trackside } = this;
    const { last } = director.files;
    const isCurrent = (race: number): boolean => {
      const session = trackside.session(files.index.sessionOf(race));
      const isOfOpenMeeting = last?.decisions.hasEnded === false && files.index.meetingOf(race) === last.id;
      return isOfOpenMeeting || session === undefined || session.file === trackside.sessionFile;
    };
    if (!this.writer.hasRoom) return;
    try {
      files.index.redate(correction, isCurrent);
      director.calendar.redate(correction);
      this.control.review();
    } catch (error) {
      this.listener.warn(asProblem(error));
    }
  }
}
