import { seededRandom } from './random';

export interface Crossing {
  transponder: number;
  /** The time since the field set off. */
  atMs: number;
  strength: number;
  hits: number;
  /** The lap that this crossing really ends; null for a car's first, one after a pit stop, and a double read. */
  lapTimeMs: number | null;
}

export interface FieldOptions {
  cars: number;
  seed: number;
  /** The pace of the fastest car. */
  lapSeconds: number;
}

export function transpondersOf(options: FieldOptions): number[] {
  const seen = new Set<number>();
  for (const crossings = field(options); seen.size < options.cars;) seen.add(crossings.next().value.transponder);
  return [...seen].sort((a, b) => a - b);
}

/** A practice day without end: the crossings of a field of cars, in the order of time. */
export function* field({ cars, seed, lapSeconds }: FieldOptions): Generator<Crossing, never> {
  const random = seededRandom(seed);
  const between = (min: number, max: number): number => min + random() * (max - min);
  const lapMs = lapSeconds * 1000;

  function* drive(index: number): Generator<Crossing, never> {
    const transponder = 2_000_000 + index * 70_001 + Math.floor(between(0, 70_000));
    const paceMs = lapMs * (1 + between(0, 0.2) * Math.min(index, 1));
    const unsteadiness = between(0.02, 0.08);
    // Every seventh transponder is mounted badly.
    const signal = index % 7 === 6 ? between(45, 60) : between(130, 180);
    const crossing = (atMs: number, lapTimeMs: number | null): Crossing => ({
      transponder,
      atMs: Math.round(atMs),
      strength: Math.round(signal + between(-6, 6)),
      hits: Math.round(signal / 4 + between(-5, 5)),
      lapTimeMs,
    });
    for (let atMs = Math.round(between(0, lapMs / 2)); ; atMs += Math.round(lapMs * between(5, 12))) {
      yield crossing(atMs, null);
      for (let lap = Math.round(between(12, 30)); lap > 0; lap--) {
        const mistake = random() < 0.08 ? between(0.05, 0.25) : 0;
        const lapTimeMs = Math.round(paceMs * (1 + between(0, unsteadiness) + mistake));
        atMs += lapTimeMs;
        yield crossing(atMs, lapTimeMs);
        if (random() < 0.03) yield crossing(atMs + lapMs * between(0.01, 0.12), null);
      }
    }
  }

  const onTrack = Array.from({ length: cars }, (_, index) => drive(index)).map((car) => ({
    car,
    next: car.next().value,
  }));
  for (;;) {
    const first = onTrack.reduce((a, b) => (b.next.atMs < a.next.atMs ? b : a));
    yield first.next;
    first.next = first.car.next().value;
  }
}
