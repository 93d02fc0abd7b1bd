import { createHash } from 'node:crypto';
import { Problem, oneLine } from './texts';

const MAX_LABEL_LENGTH = 80;

export function readLabel(typed: string): string {
  const label = oneLine(typed)
    .normalize('NFC')
    .replace(/\p{Cs}/gu, '');
  if (label.length > MAX_LABEL_LENGTH) throw new Problem('session.longLabel', { max: MAX_LABEL_LENGTH });
  return label;
}

/** The date of a label that the timer gave: `2026-06-06`, or `2026-06-06 (2)`. */
export function dateIn(label: string): string | undefined {
  return /^(\d{4}-\d\d-\d\d)(?: \(\d+\))?$/.exec(label)?.[1];
}

/** `base (suffix)`, cut so that it can still be typed as a label. */
export function withSuffix(base: string, suffix: string | number): string {
  const tail = ` (${suffix})`;
  return base.slice(0, MAX_LABEL_LENGTH - tail.length).replace(/\p{Cs}/gu, '') + tail;
}

/** The first of `base`, `base (2)`, `base (3)`, … that is free. */
export function freeLabel(base: string, isTaken: (label: string) => boolean): string {
  let label = base;
  for (let number = 2; isTaken(label); number++) label = withSuffix(base, number);
  return label;
}

/** The label's ASCII letters and digits, which are safe in any file name or header. */
export function slug(label: string): string {
  return (
    label
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .replace(/[^A-Za-z\d]+/g, '-')
      .slice(0, 40)
      .replace(/^-|-$/g, '') || 'session'
  );
}

/** The hash keeps labels apart that differ only in letter case, or in what the slug leaves out. */
export function fileName(label: string): string {
  if (/^\d{4}-\d\d-\d\d$/.test(label)) return `${label}.jsonl`;
  return `${slug(label)}-${createHash('sha256').update(label).digest('hex').slice(0, 10)}.jsonl`;
}
