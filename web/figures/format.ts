import type { Figures, Who } from '../../nodes/contract/laps';

export const NOTHING = '–';

export const twoDigits = (value: number): string => `${value < 10 ? '0' : ''}${value}`;

export const nameOf = ({ driver, transponder }: Pick<Who, 'driver' | 'transponder'>): string => driver ?? transponder;

/** Writes a time as `4:05`, or as `1:04:05`. */
export function clock(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  const head = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${twoDigits(minutes % 60)}`;
  return `${head}:${twoDigits(seconds % 60)}`;
}

/** Writes numbers and dates as a language does. */
export class Format {
  constructor(
    private readonly decimal: string,
    private readonly locale = 'en-GB',
  ) {}

  /** Rewrites a date such as `2026-06-06` at the start of a text, as in the label of a club day's session. */
  dated(text: string): string {
    return text.replace(/^\d{4}-\d\d-\d\d/, (day) => {
      const date = new Date(`${day}T12:00:00Z`);
      const options = { year: 'numeric', month: 'short', day: 'numeric', timeZone: 'UTC' } as const;
      return isNaN(date.getTime()) ? day : date.toLocaleDateString(this.locale, options);
    });
  }

  number(value: number | null | undefined, digits?: number): string {
    if (value === null || value === undefined) return NOTHING;
    return (digits === undefined ? String(value) : value.toFixed(digits)).replace('.', this.decimal);
  }

  /** Writes a time in seconds, and from 100 s on in minutes and seconds. */
  time(ms: number | null | undefined): string {
    if (ms === null || ms === undefined) return NOTHING;
    const seconds = Math.floor(ms / 1000);
    return `${seconds < 100 ? seconds : clock(seconds)}${this.decimal}${String(1000 + Math.floor(ms % 1000)).slice(1)}`;
  }

  difference(ms: number): string {
    return `${ms < 0 ? '−' : '+'}${this.time(Math.abs(ms))}`;
  }

  consistency({ laps, doubted, consistency }: Figures): string {
    return laps - doubted < 2 ? NOTHING : `${this.number(consistency, 1)} %`;
  }
}
