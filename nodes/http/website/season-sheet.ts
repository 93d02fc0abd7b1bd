import { text, type Text } from '../../base/texts';
import type { RoundScore, SeasonReport, SeasonRound, SeasonRow } from '../../contract/season';
import { escaped, link, nameOf, type Pen, table, tag } from './html';

export function tieText(tie: SeasonRow['tie']): Text | undefined {
  if (tie === null) return undefined;
  if (tie === 'shared') return text('sheet.tie.shared');
  return tie === 1 ? text('sheet.tie.wins') : text('sheet.tie.places', { place: tie });
}

export function stateText({ state }: SeasonRound): Text | undefined {
  if (state === 'final') return undefined;
  return text(state === 'running' ? 'sheet.isRunning' : 'sheet.isProvisional');
}

function scoreCell(pen: Pen, { points, counts, place, isByHand }: RoundScore): string {
  if (place === undefined && !isByHand) return '–';
  const figure = pen.number(points);
  return (counts ? figure : tag('s', figure)) + (isByHand ? '*' : '');
}

/** `fileOf` names the page of a meeting. */
export function seasonPage(
  pen: Pen,
  { name, plan, rounds, classes, isFull }: SeasonReport,
  fileOf: (meeting: number) => string,
): string {
  const roundHeadings = rounds.map(({ round, meeting, state }) => {
    const heading = `${round}${state === 'final' ? '' : '?'}`;
    return meeting === null ? heading : link(fileOf(meeting), heading);
  });
  const headings = ['#', pen.say(text('sheet.driver')), pen.say(text('sheet.points')), ...roundHeadings];
  const sections = classes.map(({ class: className, table: rows }) => {
    const lines = rows.map((row) => {
      const tie = tieText(row.tie);
      const who = nameOf(row) + (tie ? ` ${tag('small', pen.say(tie))}` : '');
      return [
        String(row.place),
        who,
        tag('b', pen.number(row.points)),
        ...row.rounds.map((round) => scoreCell(pen, round)),
      ];
    });
    return (className && tag('h2', escaped(className))) + table(headings, lines);
  });
  const open = rounds.flatMap((round) => {
    const state = stateText(round);
    return state ? tag('p', `? ${pen.say(text('sheet.seasonRound', { number: round.round }))}: ${pen.say(state)}`) : [];
  });
  const notes = [
    ...(plan.count === null ? [] : [text('sheet.bestCount', { count: plan.count })]),
    ...(isFull ? [text('sheet.seasonFull', { count: rounds.length })] : []),
    text('sheet.seasonLegend'),
  ];
  return pen.page(escaped(name), [...sections, ...open, ...notes.map((note) => tag('p', pen.say(note)))]);
}
