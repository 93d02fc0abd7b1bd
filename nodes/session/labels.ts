import { createHash } from 'node:crypto';
import { Problem, oneLine } from '../shared/texts';

const MAX_LABEL_LENGTH = 80;

export function localDate(date = new Date()): string {
  return [date.getFullYear(), date.getMonth() + 1, date.getDate()]
    .map((part) => String(part).padStart(2, '0'))
    .join('-');
}

export function readLabel(typed: string): string {
  const label = oneLine(typed)
    .normalize('NFC')
    .replace(/\p{Cs}/gu, '');
  if (label.length > MAX_LABEL_LENGTH) throw new Problem('session.longLabel', { max: MAX_LABEL_LENGTH });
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
