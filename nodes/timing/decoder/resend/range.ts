/** One request asks for this many passings, since nobody knows how many a decoder will send at once. */
export const BATCH = 100;
/** A request is repeated this soon at first, so that a lost frame costs a quick decoder little time. */
const FIRST_RETRY_MS = 350;
/** The frames of one answer come closer together than this, unless the decoder is slow. */
export const STRAGGLER_MS = 50;
const QUICK_RETRIES = 3;
const LAST_RETRY_MS = 2000;

/** Passing numbers, both ends included. */
export interface Range {
  from: number;
  until: number;
}

export const sizeOf = ({ from, until }: Range): number => until - from + 1;

/** How long to wait for an answer, when so many requests have had none. */
export function retryDelayMs(unanswered: number): number {
  const doublings = Math.max(0, unanswered + 1 - QUICK_RETRIES);
  return Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** doublings);
}
