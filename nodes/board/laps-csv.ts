import { localDate } from '../session/labels';
import type { StoredLap } from '../session/session-files';
import { formatSeconds } from '../shared/seconds';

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
];

/** Excel takes a file for UTF-8 only if it starts with a byte-order mark. */
const BYTE_ORDER_MARK = '\ufeff';

function localTime(time: string | null | undefined): string {
  const date = new Date(time ?? NaN);
  return Number.isNaN(date.getTime()) ? '' : `${localDate(date)} ${date.toTimeString().slice(0, 8)}`;
}

/** A leading apostrophe keeps a spreadsheet from running the text as a formula. */
function textCell(value: string | null): string {
  if (value === null) return '';
  return `"${value.replace(/^(?=\s*[=+\-@＝＋－＠])/, "'").replaceAll('"', '""')}"`;
}

/** The German form has semicolons and a decimal comma. */
export class LapsCsv {
  private readonly separator: string;

  constructor(private readonly german: boolean) {
    this.separator = german ? ';' : ',';
  }

  get head(): string {
    return `${BYTE_ORDER_MARK}${HEADINGS.join(this.separator)}\r\n`;
  }

  row(lap: StoredLap, className: string | null): string {
    const seconds = formatSeconds(lap.lapTimeMs).replace('.', this.german ? ',' : '.');
    const names = [lap.transponder, lap.driver, className].map(textCell);
    const flags = [lap.afterGap, lap.recovered].map((flag) => (flag ? 1 : 0));
    const cells = [
      textCell(lap.session),
      localTime(lap.time),
      ...names,
      lap.lapNumber,
      lap.stint,
      seconds,
      lap.best,
      ...flags,
      textCell(lap.id),
    ];
    return `${cells.join(this.separator)}\r\n`;
  }
}
