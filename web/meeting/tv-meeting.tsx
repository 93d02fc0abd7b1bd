import type { JSX } from 'preact';
import {
  classesIn,
  type ClassReport,
  finalLetter,
  type LiveMeeting,
  type RaceLabel,
  type RankingRow,
} from '../../nodes/contract/meeting';
import { clock, nameOf, NOTHING } from '../figures/format';
import { classesShown, holdText, runText } from '../figures/meeting';
import { risingText, stageText } from '../figures/race';
import { isSameClass } from '../figures/ranking';
import { TvSeason } from '../season/tv-season';
import { usePage } from '../state/page';
import { carsOf, valuesOf } from '../state/patch';
import { useMeeting, useRace } from '../state/race';
import { useSeason } from '../state/season';
import { useTicks } from '../state/ticks';
import { TvBoard } from '../tv/tv-board';
import { TvGrid, TvRace } from '../tv/tv-race';
import { TvScreen } from '../tv/tv-screen';
import { type TvRow, TvTable } from '../tv/tv-table';
import { ClassNotes } from './class-result';

const SLIDE_MS = 12_000;
const NOTES_SHOWN = 3;

function TvRanking({
  title,
  rows,
  isByLap,
  own,
  isDamaged,
}: {
  title: string;
  rows: RankingRow[];
  isByLap: boolean;
  own: ClassReport;
  isDamaged: boolean;
}): JSX.Element {
  const { t, format } = usePage();
  const hasPoints = rows.some(({ points }) => points !== null);
  const lines = rows.map((row): TvRow => {
    // For a final that was not run, the qualifying stands.
    const { runs } = (row.runs.length === 0 && own.qualifying.find(({ entry }) => entry === row.entry)) || row;
    const counted = runs.filter(({ counts }) => counts).sort((a, b) => (a.points ?? 0) - (b.points ?? 0));
    const best = counted[0] ? runText(counted[0], isByLap, format) : NOTHING;
    const className = row.final ? t('meeting.final', { letter: finalLetter(row.final) }) : null;
    const isWinner = own.isComplete && row.place === 1;
    return {
      ...row,
      key: String(row.entry),
      class: className,
      place: String(row.place),
      isWinner,
      figures: hasPoints ? [row.points, best] : [best],
    };
  });
  const run = { text: t(isByLap ? 'best' : 'meeting.bestRun'), ems: 7.2 };
  return (
    <TvScreen
      className={own.class}
      title={title}
      flag={own.provisional ? { colour: 'amber', word: t('race.provisional') } : undefined}
    >
      <div class="tv-stack">
        <TvTable
          kind="ranking"
          rows={lines}
          headings={hasPoints ? [{ text: t('meeting.points'), ems: 3, isStrong: true }, run] : [run]}
        />
        <div class="remarks">
          {isDamaged && <p class="bad">⚠ {t('meeting.damaged')}</p>}
          <ClassNotes own={{ ...own, provisional: false, notes: own.notes.slice(-NOTES_SHOWN) }} />
        </div>
      </div>
    </TvScreen>
  );
}

function TvNextRace({ next }: { next: NonNullable<LiveMeeting['next']> }): JSX.Element {
  const { t, live } = usePage();
  const { seconds, shown } = live.meeting;
  const { label } = next;
  const hold = shown ? holdText(shown, t) : '';
  const reading =
    typeof seconds === 'number' ? { time: clock(seconds), caption: hold ? '' : t('race.countdown') } : undefined;
  return (
    <TvScreen
      className={classesIn(label)}
      title={stageText(label, t)}
      subtitle={risingText(label, t)}
      reading={reading}
      flag={{ colour: 'amber', word: t('meeting.next') }}
    >
      <div class="tv-stack">
        <TvGrid cars={next.grid} label={label} />
        {next.marshals.length > 0 && (
          <p class="tv-marshals">{t('meeting.marshals', { names: next.marshals.map(nameOf).join(', ') })}</p>
        )}
      </div>
    </TvScreen>
  );
}

/** Between two races, goes through the last result, the next grid and the rankings. */
export function TvMeeting(): JSX.Element {
  const { t, live, parameters } = usePage();
  const report = useMeeting().value;
  const last = useRace(undefined).value;
  const season = useSeason().value;
  const ticks = useTicks(SLIDE_MS);
  const { shown } = live.race;
  const next = live.meeting.shown?.next;

  const slides: JSX.Element[] = [];
  const isOfMeeting = last?.state === 'finished' && report?.races.some(({ race }) => race === last.id);
  const only = parameters.class ?? '';
  const isWanted = (label: RaceLabel | undefined): boolean =>
    only === '' || !label || [label.class, ...(label.with ?? [])].some((name) => isSameClass(name, only));
  if (shown && isWanted(shown.label)) slides.push(<TvRace key="result" race={shown} cars={carsOf(live)} />);
  else if (last && isOfMeeting && isWanted(last.label))
    slides.push(<TvRace key="result" race={last} cars={last.results} />);
  if (next && isWanted(next.label)) slides.push(<TvNextRace key="next" next={next} />);
  for (const own of report ? classesShown(report, only) : []) {
    const isOverall = own.isComplete;
    const rows = isOverall ? own.overall : own.qualifying;
    const title = t(isOverall ? 'meeting.overall' : 'meeting.qualifying');
    if (rows.length > 0)
      slides.push(
        <TvRanking
          key={`${own.class} ${title}`}
          title={title}
          rows={rows}
          isByLap={!isOverall && own.plan?.rank === 'lap'}
          own={own}
          isDamaged={report?.damage !== 'none'}
        />,
      );
  }
  const isRoundOver = !next && season?.rounds.some(({ meeting }) => meeting === report?.id);
  if (season && isRoundOver)
    for (const own of classesShown(season, only))
      slides.push(<TvSeason key={`season ${own.class}`} season={season} own={own} />);
  // Before the first race, and in a long break, people practise.
  if (slides.length === 0 || (!shown && valuesOf(live.rows).some(({ onTrack }) => onTrack)))
    slides.push(<TvBoard key="practice" />);
  const hold = next && live.meeting.shown ? holdText(live.meeting.shown, t) : '';
  return (
    <>
      {slides[ticks % slides.length]}
      {hold && (
        <p class="tv-hold">
          {t('meeting.next')}: {hold}
        </p>
      )}
    </>
  );
}
