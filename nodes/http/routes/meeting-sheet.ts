import { LANGUAGES } from '../../base/language';
import { raceName } from '../../base/race-label';
import { formatSeconds } from '../../base/seconds';
import { render, text, type Text, verbatim } from '../../base/texts';
import type { Who } from '../../contract/laps';
import {
  type ClassReport,
  finalLetter,
  type MeetingReport,
  type RankingRow,
  type ScoredRun,
  tablesOf,
} from '../../contract/meeting';
import { asDownload, respond, type Response } from '../exchange';
import { fileNameOf, notesOf } from './meeting-words';

// Writes a meeting's results as one page that needs no other file and no script, for a club to post or send.

const STYLE = `body{max-width:60em;margin:1em auto;padding:0 1em;color:#111;background:#fff;font:15px/1.4 system-ui,sans-serif}
img{float:right;max-width:30%;max-height:5em}h1{margin:0}h2{clear:both;margin:1.5em 0 0;border-bottom:3px solid}h3{margin:1em 0 .3em}div{overflow-x:auto}
table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}tr,section{break-inside:avoid}ol{margin:0;columns:14em}h2,h3{break-after:avoid}
th,td{padding:.2em .5em;border-bottom:1px solid #ccc;text-align:right;white-space:nowrap}th{color:#555;font-weight:400}
td:nth-child(2),th:nth-child(2){width:100%;text-align:left;white-space:normal}small,p{color:#555}`;
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const escaped = (words: string): string => words.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
const tag = (name: string, html: string): string => `<${name}>${html}</${name}>`;
const nameOf = ({ carNumber, driver, transponder }: Who): string =>
  tag('bdi', escaped([carNumber && `#${carNumber}`, driver ?? transponder].filter(Boolean).join(' ')));

class Sheet {
  constructor(private readonly language: string) {}

  classSection(own: ClassReport): string {
    if (own.qualifying.length + own.overall.length === 0) return '';
    const finals = tablesOf(own.overall).map(({ final, rows }) => {
      const heading = final ? text('meeting.final', { letter: finalLetter(final) }) : text('sheet.overall');
      return this.table(heading, rows, 'sheet.leg', false);
    });
    return [
      own.class && tag('h2', escaped(own.class)),
      ...notesOf(own, 'none').map((note) => tag('p', this.say(note))),
      ...finals,
      own.qualifying.length > 0
        ? this.table(text('sheet.qualifying'), own.qualifying, 'sheet.round', own.plan?.rank === 'lap')
        : '',
    ].join('\n');
  }

  /** The races that are still to come, with their grids and their marshals. */
  timetable({ classes, races, state }: MeetingReport): string {
    const toCome = state === 'running' ? races.filter((race) => race.state === 'waiting') : [];
    if (toCome.length === 0) return '';
    const names = new Map(classes.flatMap(({ entries }) => entries.map((car) => [car.entry, nameOf(car)] as const)));
    const sections = toCome.map(({ at, label, grid, risers, openPlaces, marshals }) => {
      const open = this.say(
        text('sheet.openPlace', { letter: finalLetter(label.stage === 'final' ? label.final + 1 : 1) }),
      );
      const cars = grid.map((entry) => `${names.get(entry) ?? ''}${risers.includes(entry) ? ' ↑' : ''}`);
      const slots = [...cars, ...Array.from({ length: openPlaces }, () => tag('small', open))];
      const marshalling = marshals.map((entry) => names.get(entry)).join(', ');
      const parts = [
        tag('h3', [at, this.say(raceName(label))].filter(Boolean).join(' · ')),
        tag('ol', slots.map((slot) => tag('li', slot)).join('')),
        marshalling && tag('p', `${this.say(text('sheet.marshals'))} ${marshalling}`),
      ];
      return tag('section', parts.join(''));
    });
    return [tag('h2', this.say(text('sheet.timetable'))), ...sections].join('\n');
  }

  say(words: Text): string {
    return escaped(render(words, this.language));
  }

  private table(heading: Text, rows: RankingRow[], runKey: 'sheet.leg' | 'sheet.round', isByLap: boolean): string {
    const hasPoints = rows.some(({ points }) => points !== null);
    const runHeadings = rows[0]?.runs.map((_, index) => text(runKey, { number: index + 1 })) ?? [];
    const headings = [
      verbatim('#'),
      text('sheet.driver'),
      ...(hasPoints ? [text('sheet.points')] : []),
      ...runHeadings,
    ];
    const lines = rows.map((row) => {
      const tie = row.tieBreak ? ` ${tag('small', this.say(text(TIE_BREAKS[row.tieBreak])))}` : '';
      const cells = [
        String(row.place),
        nameOf(row) + tie,
        ...(hasPoints ? [String(row.points ?? '')] : []),
        ...row.runs.map((run) => this.run(run, isByLap)),
      ];
      return tag('tr', cells.map((cell) => tag('td', cell)).join(''));
    });
    const head = tag('tr', headings.map((each) => tag('th', this.say(each))).join(''));
    return tag('section', tag('h3', this.say(heading)) + tag('div', tag('table', [head, ...lines].join('\n'))));
  }

  private run({ run, points, counts }: ScoredRun, isByLap: boolean): string {
    const seconds = (ms: number): string => formatSeconds(ms).replace('.', this.language === 'de' ? ',' : '.');
    let figures = '–';
    if (run?.disqualified) figures = 'DQ';
    else if (run && !isByLap) figures = `${run.laps} / ${seconds(run.totalMs)}`;
    else if (run?.bestMs) figures = seconds(run.bestMs);
    return tag(counts ? 'b' : 'small', points === null ? figures : `${figures} (${points})`);
  }
}

const TIE_BREAKS = {
  points: 'sheet.tie.points',
  dropped: 'sheet.tie.dropped',
  run: 'sheet.tie.run',
  lap: 'sheet.tie.lap',
} as const;

export function meetingSheet(
  report: MeetingReport,
  club: { name: string; type: string; base64: string },
  wanted: string,
): Response {
  const { name, local, classes, damage } = report;
  const language = LANGUAGES.find((each) => each === wanted) ?? 'en';
  const sheet = new Sheet(language);
  const date = new Date(`${local.slice(0, 10)}T12:00Z`).toLocaleDateString(language, {
    dateStyle: 'long',
    timeZone: 'UTC',
  });
  const title = escaped(club.name) || sheet.say(text('sheet.title'));
  const subtitle = [escaped(name), date].filter(Boolean).join(' · ');
  const hasResults = classes.some(({ qualifying, overall }) => qualifying.length + overall.length > 0);
  const html = [
    `<!doctype html><html lang="${language}"><meta charset="utf-8"><meta name="viewport" content="width=device-width">`,
    tag('title', `${title} · ${subtitle}`) + tag('style', STYLE),
    club.type && `<img alt="" src="data:${club.type};base64,${escaped(club.base64)}">`,
    tag('h1', title) + tag('p', subtitle),
    damage === 'none' ? '' : tag('p', sheet.say(text('sheet.damaged'))),
    ...classes.map((own) => sheet.classSection(own)),
    hasResults ? tag('p', sheet.say(text('sheet.legend'))) : '',
    sheet.timetable(report),
  ];
  const response = respond(Buffer.from(`${html.join('\n')}\n`), 'text/html');
  response.headers['Content-Security-Policy'] = POLICY;
  return asDownload(response, fileNameOf(report), 'html');
}
