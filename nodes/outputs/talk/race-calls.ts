import type { Language } from '../../base/language';
import type { RaceEvent } from '../../base/race-events';
import type { RaceLabel } from '../../contract/meeting';
import type { Named } from './composer';
import { WHOLE_MINUTE_CLIPS } from './phrase';

/** From here to the tone, nothing but the count is said. */
const COUNTED_FROM = 5;
const MAX_WAITING = 250;
const PLACES_CALLED = 20;
/** Lower finals are called by their numbers. */
const FINAL_LETTERS = 'abcdef';

/** Each kind goes before those after it, and is true for so many seconds. */
const KINDS = {
  countdown: 0.7,
  flag: 5,
  time: 3,
  finish: 20,
  lead: 10,
  order: 600,
  result: 120,
  risen: 300,
  next: 300,
};

export interface RaceCall {
  kind: keyof typeof KINDS;
  parts: (string | Named)[];
  madeAtMs: number;
}

function duration(seconds: number): string[] {
  if (seconds < 60) return [String(seconds), 'seconds'];
  const minutes = Math.round(seconds / 60);
  return minutes <= WHOLE_MINUTE_CLIPS ? [`minutes-${minutes}`] : [String(minutes), 'minutes'];
}

const numberWords = (number: number): string[] => (number < 100 ? [String(number)] : [...String(number)]);

export function classesOf(label: RaceLabel): Named[] {
  return [label.class, ...(label.with ?? [])]
    .filter(Boolean)
    .map((spoken) => ({ transponder: null, driver: null, spoken }));
}

/** A class is said only if there is a clip or an engine for its name. All the rest is in the bundled clips. */
function raceWords(label: RaceLabel): RaceCall['parts'] {
  const className = classesOf(label);
  if (label.stage === 'round') {
    const heat = label.of > 1 ? ['heat', ...numberWords(label.heat)] : [];
    return [...className, 'round', ...numberWords(label.round), ...heat];
  }
  const letter = FINAL_LETTERS[label.final - 1];
  const final = letter ? [`letter-${letter}`, 'final'] : ['final', ...numberWords(label.final)];
  return [...className, ...final, ...(label.of > 1 ? ['leg', String(label.leg)] : [])];
}

/** The race's calls that wait. One is dropped as soon as it is no longer true. */
export class RaceCalls {
  private waiting: RaceCall[] = [];
  private hushUntilMs = -Infinity;

  /** The tone is near. */
  get isHushed(): boolean {
    return performance.now() < this.hushUntilMs;
  }

  hear(event: RaceEvent, language: Language): void {
    switch (event.event) {
      case 'order':
        this.clear();
        return this.add('order', ['order'], ...event.drivers.map((driver) => [driver]));
      case 'countdown':
        this.drop('result', 'finish', 'countdown');
        if (event.seconds > COUNTED_FROM)
          return event.seconds === 10 || event.seconds === 30
            ? this.add('countdown', duration(event.seconds))
            : undefined;
        this.clear();
        this.hushUntilMs = performance.now() + (event.seconds + 1) * 1000;
        return this.add('countdown', [String(event.seconds)]);
      case 'time':
        this.drop('time');
        return this.add(
          'time',
          language === 'en' ? [...duration(event.seconds), 'left'] : ['left', ...duration(event.seconds)],
        );
      case 'flag':
        this.drop('time', 'lead');
        return this.add('flag', ['flag']);
      case 'pause':
        this.clear();
        return this.add('flag', ['red-flag'], ['red-flag']);
      case 'lead':
        this.drop('lead');
        return this.add('lead', [event, 'leads']);
      case 'finish':
        return this.add('finish', [event, 'finished']);
      case 'result': {
        this.drop('time', 'lead', 'flag', 'result');
        const placed = event.results.filter(({ place }) => place !== null && place <= PLACES_CALLED);
        const calls = placed.map((each) =>
          language === 'ja' ? [String(each.place), 'place', each] : ['place', String(each.place), each],
        );
        return calls.length > 0
          ? this.add('result', event.provisional ? ['result', 'provisional'] : ['result'], ...calls)
          : undefined;
      }
      case 'next-race': {
        this.drop('order', 'next');
        const marshals = event.marshals.length > 0 ? [['marshals'], ...event.marshals.map((each) => [each])] : [];
        return this.add(
          'next',
          ['next-race', ...raceWords(event.label)],
          ['order'],
          ...event.drivers.map((each) => [each]),
          ...marshals,
        );
      }
      case 'risen':
        this.drop('risen');
        return this.add(
          'risen',
          ['rising', ...raceWords({ ...event.label, of: 1 })],
          ...event.drivers.map((each) => [each]),
        );
      case 'standings':
        return;
      case 'meeting-ended':
        return this.drop('risen', 'next');
      default:
        this.clear();
    }
  }

  take(): RaceCall | undefined {
    const now = performance.now();
    this.waiting = this.waiting.filter(({ kind, madeAtMs }) => now - madeAtMs <= KINDS[kind] * 1000);
    const kind = Object.keys(KINDS).find((each) => this.waiting.some((call) => call.kind === each));
    const index = this.waiting.findIndex((call) => call.kind === kind);
    return index < 0 ? undefined : this.waiting.splice(index, 1)[0];
  }

  drop(...kinds: RaceCall['kind'][]): void {
    this.waiting = this.waiting.filter(({ kind }) => !kinds.includes(kind));
  }

  clear(): void {
    this.waiting = [];
    this.hushUntilMs = -Infinity;
  }

  private add(kind: RaceCall['kind'], ...calls: RaceCall['parts'][]): void {
    const madeAtMs = performance.now();
    this.waiting = [...this.waiting, ...calls.map((parts) => ({ kind, parts, madeAtMs }))].slice(0, MAX_WAITING);
  }
}
