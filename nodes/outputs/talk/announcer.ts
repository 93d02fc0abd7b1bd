import type { RaceEvent } from '../../base/race-events';
import { asProblem, Problem } from '../../base/texts';
import { CallQueue, type QueueDrop } from './call-queue';
import { type Clip, durationMs } from './clip';
import type { Call, Composer } from './composer';
import { isChosen, type LapCall } from './lap-call';
import type { Player } from './player';
import { classesOf, RaceCalls } from './race-calls';
import type { TalkSettings } from './settings';

const MAX_REQUESTED = 10;
const TONE = { id: 'race-start' };
/** A call that starts this long after its crossing is shortened, even with nobody behind it. */
const BEHIND_MS = 1000;

export type DropReason = QueueDrop | 'recovered' | 'doubted' | 'off' | 'filtered' | 'stopped' | 'failed';

type Subject = Pick<LapCall, 'id' | 'transponder' | 'lapTimeMs'>;
export type Report =
  | ({ outcome: 'spoken'; words: string[]; delayMs: number; durationMs: number } & Subject)
  | ({ outcome: 'dropped'; reason: DropReason } & Subject);

export interface AnnouncerListener {
  /** A call is starting. */
  sound(sound: Clip): void;
  report(report: Report): void;
  failed(problem: Problem): void;
}

interface Requested extends Subject {
  crossedAtMs: number;
  compose(gain: number): Call;
  done(problem: Problem | null): void;
}

/** Makes one call at a time, and never lets a lap cut one short. */
export class Announcer {
  private readonly queue: CallQueue;
  /** Times that were asked for by name. They go before laps. */
  private readonly requested: Requested[] = [];
  private current: { id: string | null; finished: Promise<void>; stop: AbortController } | undefined;
  private readonly race = new RaceCalls();
  private isToneDue = false;
  /** This timer starts the tone early where it has a silent lead-in. */
  private toneTimer: NodeJS.Timeout | undefined;
  private toneBegunAtMs = -Infinity;
  private closed = false;
  private readOut: boolean;

  constructor(
    private readonly settings: TalkSettings,
    private readonly composer: Composer,
    private readonly speaker: Player & { readonly gain: number },
    private readonly listener: AnnouncerListener,
  ) {
    this.readOut = settings.enabled;
    this.queue = new CallQueue(settings.maxDelay * 1000, (lap, reason) => this.drop(lap, reason));
  }

  get enabled(): boolean {
    return this.readOut;
  }

  set enabled(enabled: boolean) {
    this.readOut = enabled;
    if (!enabled) this.stop();
  }

  /** From the last seconds of a countdown to the end of the tone, nothing else may sound like a start. */
  get isStarting(): boolean {
    return this.race.isHushed || this.isToneDue || this.current?.id === TONE.id;
  }

  addLap(lap: LapCall): void {
    if (lap.recovered) return this.drop(lap, 'recovered');
    this.composer.notice(lap);
    if (!this.readOut || this.closed) return this.drop(lap, 'off');
    if (lap.isDoubted) return this.drop(lap, 'doubted');
    if (!isChosen(lap, this.settings)) return this.drop(lap, 'filtered');
    this.queue.add(lap);
    this.speakNext();
    this.composer.prepare(lap);
  }

  /** `isLate`: its moment has passed, so it only makes earlier calls untrue. */
  addRaceEvent(event: RaceEvent, isLate = false): void {
    if (!this.readOut || this.closed) return;
    if (isLate) return this.race.drop('lead');
    const leadInMs = this.settings.leadIn * 1000;
    this.race.hear(event, this.composer.voice.language);
    if (event.event === 'order') for (const driver of event.drivers) this.composer.prepare(driver);
    if (event.event === 'next-race')
      for (const named of [...classesOf(event.label), ...event.drivers, ...event.marshals])
        this.composer.prepare(named);
    const callsOff = event.event === 'abandoned' || event.event === 'pause';
    if ((callsOff || event.event === 'countdown' || event.event === 'start') && this.current?.id !== TONE.id) {
      clearTimeout(this.toneTimer);
      if (event.event === 'countdown' && leadInMs > 0)
        this.toneTimer = setTimeout(() => this.soundTone(), event.seconds * 1000 + (event.delayMs ?? 0) - leadInMs);
      const isToneDue =
        event.event === 'start' && event.tone && performance.now() - this.toneBegunAtMs > leadInMs + 500;
      const isCallUntrue = callsOff && this.current?.id?.startsWith('race-');
      if (isToneDue) this.soundTone();
      // A red flag is a matter of safety, and cuts even a lap's call short.
      else if (this.race.isHushed || isCallUntrue || event.event === 'pause') this.current?.stop.abort();
    }
    this.speakNext();
  }

  /** A bare time from the flow, which like a lap is not spoken while read-out is off. */
  addTime(lapTimeMs: number): void {
    if (this.readOut) void this.say(lapTimeMs);
    else this.drop({ id: null, transponder: null, lapTimeMs }, 'off');
  }

  /** Speaks a time next, read-out or not. Resolves to null once it is spoken, or else to why it was not. */
  say(lapTimeMs: number): Promise<Problem | null> {
    return this.request(lapTimeMs, (gain) => this.composer.time(lapTimeMs, gain));
  }

  /** Says a name next, as it would be said before a time. */
  async sayName(spoken: string): Promise<Problem | null> {
    if (!(await this.composer.learn(spoken))) return new Problem('talk.noEngine');
    return this.request(0, (gain) => this.composer.phrase([{ transponder: null, driver: null, spoken }], gain));
  }

  private request(lapTimeMs: number, compose: Requested['compose']): Promise<Problem | null> {
    return new Promise((done) => {
      const request = { id: null, transponder: null, lapTimeMs, crossedAtMs: performance.now(), compose, done };
      if (this.closed || this.requested.length >= MAX_REQUESTED) {
        this.drop(request, 'full');
        return done(new Problem('talk.busy'));
      }
      this.requested.push(request);
      this.speakNext();
    });
  }

  stop(): void {
    this.race.clear();
    clearTimeout(this.toneTimer);
    this.isToneDue = false;
    for (const lap of this.queue.clear()) this.drop(lap, 'stopped');
    for (const request of this.requested.splice(0)) {
      this.drop(request, 'stopped');
      request.done(new Problem('program.stopped'));
    }
    this.current?.stop.abort();
  }

  async close(): Promise<void> {
    this.closed = true;
    this.stop();
    await this.current?.finished;
  }

  private soundTone(): void {
    this.isToneDue = true;
    this.toneBegunAtMs = performance.now();
    this.current?.stop.abort();
    this.speakNext();
  }

  /** The tone, then the race, then what was asked for. */
  private nextRequest(): Requested | undefined {
    const nobody = { transponder: null, lapTimeMs: 0, crossedAtMs: performance.now(), done: () => undefined };
    if (this.isToneDue) {
      this.isToneDue = false;
      return { ...nobody, ...TONE, compose: (gain) => this.composer.tone(gain) };
    }
    const call = this.race.take();
    if (call) return { ...nobody, id: `race-${call.kind}`, compose: (gain) => this.composer.phrase(call.parts, gain) };
    return this.race.isHushed ? undefined : this.requested.shift();
  }

  private speakNext(): void {
    if (this.current) return;
    const request = this.nextRequest();
    const subject = request ?? (this.race.isHushed ? undefined : this.queue.take());
    if (!subject) return;

    const { gain } = this.speaker;
    const delayMs = Math.round(performance.now() - subject.crossedAtMs);
    const underPressure = this.queue.isUnderPressure || delayMs > BEHIND_MS;
    const compose = (): Call =>
      'compose' in subject ? subject.compose(gain) : this.composer.lap(subject, underPressure, gain);
    const stop = new AbortController();
    const finished = this.speak(subject, compose, delayMs, stop.signal).then((problem) => {
      this.current = undefined;
      request?.done(problem);
      this.speakNext();
    });
    this.current = { id: subject.id, finished, stop };
  }

  private async speak(
    subject: Subject,
    compose: () => Call,
    delayMs: number,
    signal: AbortSignal,
  ): Promise<Problem | null> {
    const { id, transponder, lapTimeMs } = subject;
    try {
      const { sound, words } = compose();
      const playing = this.speaker.play(sound, signal);
      this.listener.sound(sound);
      await playing;
      this.listener.report({
        outcome: 'spoken',
        id,
        transponder,
        lapTimeMs,
        words,
        delayMs,
        durationMs: Math.round(durationMs(sound)),
      });
      return null;
    } catch (error) {
      this.drop(subject, signal.aborted ? 'stopped' : 'failed');
      if (!signal.aborted) this.listener.failed(asProblem(error));
      return asProblem(error);
    }
  }

  private drop({ id, transponder, lapTimeMs }: Subject, reason: DropReason): void {
    this.listener.report({ outcome: 'dropped', id, transponder, lapTimeMs, reason });
  }
}
