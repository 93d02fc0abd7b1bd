import type { JSX } from 'preact';
import { type ClassReport, finalLetter, type LiveMeeting, type RankingRow } from '../../nodes/contract/meeting';
import { clock, nameOf, NOTHING } from '../figures/format';
import { runText } from '../figures/meeting';
import { labelText } from '../figures/race';
import { usePage } from '../state/page';
import { carsOf, valuesOf } from '../state/patch';
import { useMeeting, useRace } from '../state/race';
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
    const counted = row.runs.filter(({ counts }) => counts).sort((a, b) => (a.points ?? 0) - (b.points ?? 0));
    const best = counted[0] ? runText(counted[0], isByLap, format) : NOTHING;
    const className = row.final ? t('meeting.final', { letter: finalLetter(row.final) }) : null;
    const isWinner = row.final !== undefined && row.place === 1;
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
    <TvScreen title={title} flag={own.provisional ? { colour: 'amber', word: t('race.provisional') } : undefined}>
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
  const caption = t(shown?.isHeld || shown?.awaitsAnswers || shown?.awaitsDecoder ? 'meeting.held' : 'race.countdown');
  const reading = typeof seconds === 'number' ? { time: clock(seconds), caption } : undefined;
  return (
    <TvScreen title={labelText(next.label, t)} reading={reading} flag={{ colour: 'amber', word: t('meeting.next') }}>
      <div class="tv-stack">
        <TvGrid cars={next.grid} />
        {next.marshals.length > 0 && (
          <p class="tv-marshals">{t('meeting.marshals', { names: next.marshals.map(nameOf).join(', ') })}</p>
        )}
      </div>
    </TvScreen>
  );
}

/** Between two races, goes through the last result, the next grid and the rankings. */
export function TvMeeting(): JSX.Element {
  const { t, live } = usePage();
  const report = useMeeting().value;
  const last = useRace(undefined).value;
  const ticks = useTicks(SLIDE_MS);
  const { shown } = live.race;
  const next = live.meeting.shown?.next;

  const slides: JSX.Element[] = [];
  const isOfMeeting = last?.state === 'finished' && report?.races.some(({ race }) => race === last.id);
  if (shown) slides.push(<TvRace key="result" race={shown} cars={carsOf(live)} />);
  else if (last && isOfMeeting) slides.push(<TvRace key="result" race={last} cars={last.results} />);
  if (next) slides.push(<TvNextRace key="next" next={next} />);
  for (const own of report?.classes ?? []) {
    const isOverall = own.overall.length > 0 && own.overall.length === own.entries.length;
    const rows = isOverall ? own.overall : own.qualifying;
    const title = [own.class, t(isOverall ? 'meeting.overall' : 'meeting.qualifying')].filter(Boolean).join(' · ');
    if (rows.length > 0)
      slides.push(
        <TvRanking
          key={title}
          title={title}
          rows={rows}
          isByLap={!isOverall && own.plan?.rank === 'lap'}
          own={own}
          isDamaged={report?.damage !== 'none'}
        />,
      );
  }
  // Before the first race, and in a long break, people practise.
  if (slides.length === 0 || (!shown && valuesOf(live.rows).some(({ onTrack }) => onTrack)))
    slides.push(<TvBoard key="practice" />);
  return slides[ticks % slides.length] as JSX.Element;
}
