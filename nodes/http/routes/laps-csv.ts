import { doubtIn } from '../../base/messages';
import { formatSeconds } from '../../base/seconds';
import type { ClubClock } from '../../club/sessions/club-clock';
import type { StoredLap } from '../../club/standings/lap';

const HEADINGS = [
  'session',
  'time',
  'transponder',
  'driver',
  'class',
  'lap',
  'stint',
  'seconds',
  'best',
  'afterGap',
  'recovered',
  'id',
  'doubt',
];

/** Excel takes a file for UTF-8 only if it starts with a byte-order mark. */
export const BYTE_ORDER_MARK = '\ufeff';

/** A leading apostrophe keeps a spreadsheet from running the text as a formula. */
export function textCell(value: string | null): string {
  if (value === null) return '';
  return `"${value.replace(/^(?=\s*[=+\-@＝＋－＠])/, "'").replaceAll('"', '""')}"`;
}

/** The German form has semicolons and a decimal comma. */
export class LapsCsv {
  private readonly separator: string;

  constructor(
    private readonly german: boolean,
    private readonly clock: ClubClock,
  ) {
    this.separator = german ? ';' : ',';
  }

  get head(): string {
    return `${BYTE_ORDER_MARK}${HEADINGS.join(this.separator)}\r\n`;
  }

  row(lap: StoredLap): string {
    const atMs = Date.parse(lap.time ?? '');
    const className = typeof lap.driverClass === 'string' ? lap.driverClass : null;
    const seconds = formatSeconds(lap.lapTimeMs).replace('.', this.german ? ',' : '.');
    const names = [lap.transponder, lap.driver, className].map(textCell);
    const flags = [lap.afterGap, lap.recovered].map((flag) => (flag ? 1 : 0));
    const cells = [
      textCell(lap.session),
      Number.isNaN(atMs) ? '' : this.clock.local(atMs),
      ...names,
      lap.lapNumber,
      lap.stint,
      seconds,
      lap.best,
      ...flags,
      textCell(lap.id),
      doubtIn({ doubt: lap.doubt }),
    ];
    return `${cells.join(this.separator)}\r\n`;
  }
}
