import { formatSeconds } from '../base/seconds';
import { text } from '../base/texts';
import { asDownload, type Query, type Response, respond } from './exchange';
import { parameter } from './parameters';
import { Refusal } from './refusal';

/** Excel takes a file for UTF-8 only if it starts with a byte-order mark. */
const BYTE_ORDER_MARK = '\ufeff';
const PIECE_LENGTH = 64 * 1024;

/** Excel takes these for a time, a date, a number or a truth, and changes them. A plain whole number comes through as it is. */
const CHANGED_BY_EXCEL =
  /^(?![1-9]\d{0,10}$)([.($€£¥]?\p{Nd}|[a-zä]{3,9}[ ./-]?\d+$|(true|false|wahr|falsch)$)[^"\p{Cc}]*$/iu;

/** A string is a user's text. A `word` is one of ours, and needs no quotation marks. Null is an empty cell. */
export type Cell = string | number | null | { ms: number } | { word: string | null };

/** Gathers a long text as bytes, a piece at a time, which takes half the memory of one string. */
export class LongText {
  private readonly pieces: Buffer[] = [];
  private piece = '';

  add(more: string): void {
    this.piece += more;
    if (this.piece.length < PIECE_LENGTH) return;
    this.pieces.push(Buffer.from(this.piece));
    this.piece = '';
  }

  toBuffer(): Buffer {
    return Buffer.concat([...this.pieces, Buffer.from(this.piece)]);
  }
}

/** Writes a download for a spreadsheet. With `?locale=de` it has semicolons and a decimal comma, and with `?excel=1` it guards texts. */
export class CsvFile {
  private readonly content = new LongText();
  private readonly isGerman: boolean;
  private readonly isForExcel: boolean;

  constructor(query: Query, headings: string[]) {
    const locale = parameter(query, 'locale');
    if (!['', 'en', 'de', 'ja'].includes(locale)) throw new Refusal(400, text('http.badLocale'));
    this.isGerman = locale === 'de';
    this.isForExcel = parameter(query, 'excel') === '1';
    this.content.add(BYTE_ORDER_MARK);
    this.addRow(headings.map((word) => ({ word })));
  }

  addRow(cells: Cell[]): void {
    const written = cells.map((cell) => this.write(cell));
    this.content.add(`${written.join(this.isGerman ? ';' : ',')}\r\n`);
  }

  response(name: string): Response {
    return asDownload(respond(this.content.toBuffer(), 'text/csv'), name, 'csv');
  }

  private write(cell: Cell): string {
    if (cell === null) return '';
    if (typeof cell === 'number') return String(cell).replace('.', this.isGerman ? ',' : '.');
    if (typeof cell === 'string') {
      // This formula gives the text as it is. Other programs would show the formula, so they do not get it.
      if (this.isForExcel && CHANGED_BY_EXCEL.test(cell)) return `"=""${cell}"""`;
      // A leading apostrophe keeps a spreadsheet from running the text as a formula.
      const harmless = cell.replace(/^(?=\s*[=+\-@＝＋－＠])/, "'");
      return `"${harmless.replaceAll('"', '""')}"`;
    }
    if ('word' in cell) return cell.word ?? '';
    return formatSeconds(cell.ms).replace('.', this.isGerman ? ',' : '.');
  }
}
