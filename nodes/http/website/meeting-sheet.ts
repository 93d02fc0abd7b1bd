import { raceName } from '../../base/race-label';
import { text, type Text } from '../../base/texts';
import {
  type ClassReport,
  finalLetter,
  type MeetingReport,
  type MeetingSummary,
  type RankingRow,
  type ScoredRun,
  tablesOf,
} from '../../contract/meeting';
import { escaped, nameOf, type Pen, table, tag } from './html';
import { notesOf } from './meeting-words';

const TIE_BREAKS = {
  points: 'sheet.tie.points',
  dropped: 'sheet.tie.dropped',
  run: 'sheet.tie.run',
  lap: 'sheet.tie.lap',
} as const;

function runCell(pen: Pen, { run, points, counts }: ScoredRun, isByLap: boolean): string {
  let figures = '–';
  if (run?.disqualified) figures = 'DQ';
  else if (run && !isByLap) figures = `${run.laps} / ${pen.seconds(run.totalMs)}`;
  else if (run?.bestMs) figures = pen.seconds(run.bestMs);
  return tag(counts ? 'b' : 'small', points === null ? figures : `${figures} (${points})`);
}

function ranking(
  pen: Pen,
  heading: Text,
  rows: RankingRow[],
  runKey: 'sheet.leg' | 'sheet.round',
  isByLap: boolean,
): string {
  const hasPoints = rows.some(({ points }) => points !== null);
  const runHeadings = rows[0]?.runs.map((_, index) => text(runKey, { number: index + 1 })) ?? [];
  const headings = [text('sheet.driver'), ...(hasPoints ? [text('sheet.points')] : []), ...runHeadings];
  const lines = rows.map((row) => [
    String(row.place),
    nameOf(row) + (row.tieBreak ? ` ${tag('small', pen.say(text(TIE_BREAKS[row.tieBreak])))}` : ''),
    ...(hasPoints ? [String(row.points ?? '')] : []),
    ...row.runs.map((run) => runCell(pen, run, isByLap)),
  ]);
  return tag('section', tag('h3', pen.say(heading)) + table(['#', ...headings.map((each) => pen.say(each))], lines));
}

function classSection(pen: Pen, own: ClassReport): string {
  const finals = tablesOf(own.overall).map(({ final, rows }) => {
    const heading = final ? text('meeting.final', { letter: finalLetter(final) }) : text('sheet.overall');
    return ranking(pen, heading, rows, 'sheet.leg', false);
  });
  const isByLap = own.plan?.rank === 'lap';
  return [
    own.class && tag('h2', escaped(own.class)),
    ...notesOf(own, 'none').map((note) => tag('p', pen.say(note))),
    ...finals,
    own.qualifying.length > 0 ? ranking(pen, text('sheet.qualifying'), own.qualifying, 'sheet.round', isByLap) : '',
  ].join('\n');
}

/** The races that are still to come, with their grids and their marshals. */
function timetable(pen: Pen, { classes, races, state }: MeetingReport): string {
  const toCome = state === 'running' ? races.filter((race) => race.state === 'waiting') : [];
  if (toCome.length === 0) return '';
  const names = new Map(classes.flatMap(({ entries }) => entries.map((car) => [car.entry, nameOf(car)] as const)));
  const sections = toCome.map(({ at, label, grid, risers, openPlaces, marshals }) => {
    const open = pen.say(
      text('sheet.openPlace', { letter: finalLetter(label.stage === 'final' ? label.final + 1 : 1) }),
    );
    const cars = grid.map((entry) => `${names.get(entry) ?? ''}${risers.includes(entry) ? ' ↑' : ''}`);
    const slots = [...cars, ...Array.from({ length: openPlaces }, () => tag('small', open))];
    const marshalling = marshals.map((entry) => names.get(entry)).join(', ');
    const parts = [
      tag('h3', [at, pen.say(raceName(label))].filter(Boolean).join(' · ')),
      tag('ol', slots.map((slot) => tag('li', slot)).join('')),
      marshalling && tag('p', `${pen.say(text('sheet.marshals'))} ${marshalling}`),
    ];
    return tag('section', parts.join(''));
  });
  return [tag('h2', pen.say(text('sheet.timetable'))), ...sections].join('\n');
}

export const meetingTitle = (pen: Pen, { name, local }: Pick<MeetingSummary, 'name' | 'local'>): string =>
  [escaped(name), pen.date(local)].filter(Boolean).join(' · ');

/** A meeting's rankings, and what is still to come. `more` stands between the two. */
export function meetingPage(pen: Pen, report: MeetingReport, more = ''): string {
  const ranked = report.classes.filter(({ qualifying, overall }) => qualifying.length + overall.length > 0);
  return pen.page(meetingTitle(pen, report), [
    report.damage === 'none' ? '' : tag('p', pen.say(text('sheet.damaged'))),
    ...ranked.map((own) => classSection(pen, own)),
    ranked.length > 0 ? tag('p', pen.say(text('sheet.legend'))) : '',
    more,
    timetable(pen, report),
  ]);
}
