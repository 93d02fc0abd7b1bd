import type { Read } from './situations';

/** What goes wrong in a race. Each changes the reads of the first car, whose times count from the start. */
type Change = (own: Read[]) => Read[];

const UNKNOWN = 7_000_099;
const HOUR_MS = 3_600_000;

const asUnknown = (reads: Read[], laterMs = 0): Read[] =>
  reads.map(({ atMs }) => ({ transponder: UNKNOWN, atMs: atMs + laterMs }));
const middleOf = (own: Read[]): number => Math.floor(own.length / 2);
const lapMsOf = ([first, second]: Read[]): number => (second?.atMs ?? 0) - (first?.atMs ?? 0);
const later = (reads: Read[], byMs: number): Read[] =>
  reads.map((read) => ({ ...read, atMs: Math.round(read.atMs + byMs) }));
const without = (own: Read[], from: number, count: number): Read[] => own.toSpliced(from, count);

export const MISHAPS = {
  'wrong-transponder': (own) => asUnknown(own),
  swap: (own) => [...own.slice(0, middleOf(own)), ...asUnknown(own.slice(middleOf(own)))],
  'two-transponders': (own) => [...own, ...asUnknown(own, 40)],
  /** A car of the next heat comes out shortly before the end. */
  stray: (own) => [...own, ...asUnknown(own.slice(-3), 5000)],
  stall: (own) => later(own, lapMsOf(own) / 2),
  'no-start': () => [],
  'jump-start': (own) => [...later(own.slice(0, 1), -1000 - (own[0]?.atMs ?? 0)), ...own.slice(1)],
  /** The car is carried over the loop eight seconds before it starts. */
  carried: (own) => [...own.slice(0, 1), ...later(own, 8000)],
  'missed-start': (own) => own.slice(1),
  'missed-six': (own) => own.slice(6),
  'missed-lap': (own) => without(own, middleOf(own), 1),
  'missed-two': (own) => without(own, middleOf(own), 2),
  /** The last read is the lap after the finish. */
  'missed-finish': (own) => own.slice(0, -2),
  'half-lap': (own) => [...own, ...later(own.slice(middleOf(own), middleOf(own) + 1), lapMsOf(own) / 2)],
  'clock-step': (own) => own.map((read, index) => (index === middleOf(own) ? { ...read, skipsMs: HOUR_MS } : read)),
} satisfies Record<string, Change>;

export type Mishap = keyof typeof MISHAPS;
