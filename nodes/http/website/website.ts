import { raceName } from '../../base/race-label';
import { giveWay } from '../../base/slowly';
import { text } from '../../base/texts';
import type { MeetingSummary } from '../../contract/meeting';
import type { SeasonReport } from '../../contract/season';
import type { Meetings, Races } from '../../racing/races';
import { escaped, link, type Look, Pen, tag } from './html';
import { meetingPage, meetingTitle } from './meeting-sheet';
import { racePage } from './race-sheet';
import { seasonPage } from './season-sheet';

// No file's name has a user's text in it, and all lie in one folder.
const INDEX = 'index.html';
const SEASON = 'season.html';
const fileOfMeeting = (id: number): string => `meeting-${id}.html`;
const fileOfRace = (id: number): string => `race-${id}.html`;

export interface WebsiteContents {
  season: SeasonReport | undefined;
  /** They are in the order in which the first page lists them. */
  meetings: MeetingSummary[];
  club: Pick<Look, 'name' | 'colour'>;
  logo: { type: string; base64: string };
  language: string;
}

const list = (items: string[]): string => tag('ul', items.map((item) => tag('li', item)).join('\n'));

function indexPage(pen: Pen, { season, meetings }: WebsiteContents): string {
  const items = meetings.map((meeting) => {
    const round = season?.rounds.find((each) => each.meeting === meeting.id)?.round;
    const title = [round && pen.say(text('sheet.seasonRound', { number: round })), meetingTitle(pen, meeting)]
      .filter(Boolean)
      .join(' · ');
    return `${link(fileOfMeeting(meeting.id), title)} ${tag('small', escaped(meeting.classes.join(' · ')))}`;
  });
  return pen.page(season ? escaped(season.name) : pen.say(text('sheet.title')), [
    season ? list([tag('b', link(SEASON, pen.say(text('sheet.table'))))]) : '',
    tag('h2', pen.say(text('sheet.meetings'))),
    list(items),
  ]);
}

/** Makes the files of a club's results one at a time, so that only one is in memory. */
export async function* websiteFiles(
  contents: WebsiteContents,
  meetings: Pick<Meetings, 'report'>,
  races: Pick<Races, 'report'>,
): AsyncGenerator<[name: string, content: string | Buffer]> {
  const { season, club, logo, language } = contents;
  const logoFile = logo.type && `logo.${logo.type === 'image/png' ? 'png' : 'jpg'}`;
  const pen = new Pen(language, { ...club, logo: logoFile, home: INDEX });
  if (logoFile) yield [logoFile, Buffer.from(logo.base64, 'base64')];
  yield [INDEX, indexPage(new Pen(language, { ...club, logo: logoFile, home: '' }), contents)];
  if (season) yield [SEASON, seasonPage(pen, season, fileOfMeeting)];

  for (const summary of contents.meetings) {
    const report = await meetings.report(summary.id);
    await giveWay();
    const back = link(fileOfMeeting(summary.id), meetingTitle(pen, summary));
    const links: string[] = [];
    for (const { race: id, state, label, at } of report?.races ?? []) {
      const race = state === 'finished' && id !== null ? await races.report(id) : undefined;
      if (!race) continue;
      yield [fileOfRace(race.id), racePage(pen, { ...race, label }, back)];
      links.push(`${tag('small', at ?? '')} ${link(fileOfRace(race.id), pen.say(raceName(label)))}`);
    }
    const ofRaces = links.length > 0 ? tag('h2', pen.say(text('sheet.races'))) + list(links) : '';
    yield [
      fileOfMeeting(summary.id),
      report ? meetingPage(pen, report, ofRaces) : pen.page(meetingTitle(pen, summary), []),
    ];
  }
}
