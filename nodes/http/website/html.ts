import { type Language, LANGUAGES } from '../../base/language';
import { formatSeconds } from '../../base/seconds';
import { render, type Text } from '../../base/texts';
import { paletteOf, USUAL_COLOUR } from '../../contract/colours';
import type { Who } from '../../contract/laps';

// What the downloaded pages have in common. They need no script, and no file from elsewhere.

const STYLE = `body{max-width:60em;margin:0 auto 2em;color:#111;background:#fff;font:15px/1.4 system-ui,sans-serif;overflow-wrap:anywhere}
header{display:flex;align-items:center;justify-content:space-between;gap:1em;padding:.7em 1em;color:var(--on-club);background:var(--club)}
header a{color:inherit}header p{margin:0;color:inherit}main{padding:0 1em}img{max-width:30%;max-height:4em}a{color:var(--accent-on-light)}
h1{margin:0;font-size:1.4em}h2{margin:1.2em 0 0;border-bottom:3px solid var(--club)}h3{margin:1em 0 .3em}div{overflow-x:auto}
table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}tr,section{break-inside:avoid}h2,h3{break-after:avoid}
ol{margin:0;columns:14em}ul{padding:0;list-style:none}ul a{display:inline-block;padding:.4em 0}
th,td{padding:.2em .5em;border-bottom:1px solid #ccc;text-align:right;white-space:nowrap}th{color:#555;font-weight:400}
td:nth-child(2),th:nth-child(2){width:100%;min-width:7em;text-align:left;white-space:normal}
.laps td:nth-child(2),.laps th:nth-child(2){width:auto;min-width:0;text-align:right;white-space:nowrap}small,p,s{color:#555}`;

export const escaped = (words: string): string => words.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
export const tag = (name: string, html: string): string => `<${name}>${html}</${name}>`;
export const link = (file: string, html: string): string => `<a href="${file}">${html}</a>`;
export const nameOf = ({ carNumber, driver, transponder }: Who): string =>
  tag('bdi', escaped([carNumber && `#${carNumber}`, driver ?? transponder].filter(Boolean).join(' ')));

/** The cells are HTML already. A table that is too wide for a phone scrolls by itself. */
export function table(headings: string[], rows: string[][], kind = ''): string {
  const line = (cells: string[], name: string): string => tag('tr', cells.map((cell) => tag(name, cell)).join(''));
  const lines = [line(headings, 'th'), ...rows.map((cells) => line(cells, 'td'))];
  return `<div tabindex="0"${kind && ` class="${kind}"`}>${tag('table', lines.join('\n'))}</div>`;
}

/** `logo` is the address of the picture, and `home` that of the first page. Each may be blank. */
export interface Look {
  name: string;
  colour: string;
  logo: string;
  home: string;
}

/** Writes a club's pages in one language. All that it returns is HTML. */
export class Pen {
  readonly language: Language;
  private readonly dates: Intl.DateTimeFormat;

  constructor(
    wanted: string,
    private readonly look: Look,
  ) {
    this.language = LANGUAGES.find((each) => each === wanted) ?? 'en';
    this.dates = new Intl.DateTimeFormat(this.language, { dateStyle: 'long', timeZone: 'UTC' });
  }

  say(words: Text): string {
    return escaped(render(words, this.language));
  }

  number(value: number): string {
    return this.withComma(String(value));
  }

  seconds(ms: number): string {
    return this.withComma(formatSeconds(ms));
  }

  date(local: string): string {
    const atMs = Date.parse(`${local.slice(0, 10)}T12:00Z`);
    return Number.isNaN(atMs) ? '' : this.dates.format(atMs);
  }

  page(title: string, parts: string[]): string {
    const { name, colour, logo, home } = this.look;
    const palette = Object.entries(paletteOf(colour || USUAL_COLOUR)).map(
      ([property, value]) => `${property}:${escaped(value)}`,
    );
    const club = home ? link(home, `← ${escaped(name) || '⌂'}`) : escaped(name);
    const lines = [
      `<!doctype html><html lang="${this.language}"><meta charset="utf-8"><meta name="viewport" content="width=device-width">`,
      tag('title', [escaped(name), title].filter(Boolean).join(' · ')) +
        tag('style', `:root{${palette.join(';')}}${STYLE}`),
      tag('header', tag('hgroup', tag('p', club) + tag('h1', title)) + (logo && `<img alt="" src="${escaped(logo)}">`)),
      tag('main', parts.filter(Boolean).join('\n')),
    ];
    return `${lines.join('\n')}\n`;
  }

  private withComma(figures: string): string {
    return this.language === 'de' ? figures.replace('.', ',') : figures;
  }
}
