import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { BoardView } from '../board/board-view';
import { HistoryView } from '../board/history-view';
import { DriverView } from '../driver/driver-view';
import { findDriver } from '../figures/ranking';
import { HealthView } from '../health/health-view';
import { Empty } from '../parts/empty';
import { LiveRace } from '../race/live-race';
import { ResultView } from '../race/result-view';
import { useFollowed } from '../state/followed';
import { usePage } from '../state/page';
import { usePart } from '../state/parts';
import { valuesOf } from '../state/patch';
import { useSpeech } from '../state/speech';
import { TvView } from '../tv/tv-view';
import { Banners } from './banners';
import { Header } from './header';

function Desk(): JSX.Element {
  const part = usePart('desk');
  return part ? <part.DeskView /> : <Empty text="loading" />;
}

function Meeting(): JSX.Element {
  const part = usePart('meeting');
  return part ? <part.MeetingView /> : <Empty text="loading" />;
}

function Season(): JSX.Element {
  const part = usePart('meeting');
  return part ? <part.SeasonView /> : <Empty text="loading" />;
}

const VIEWS = new Map<string, () => JSX.Element>([
  ['driver', DriverView],
  ['history', HistoryView],
  ['health', HealthView],
  ['race', ResultView],
  ['meeting', Meeting],
  ['season', Season],
  ['desk', Desk],
]);

export function Frame({ outage, streams }: { outage: string | null; streams: number }): JSX.Element {
  const { view, parameters, live, choices, choose, t } = usePage();
  const isRacing = ['race', 'meeting', 'season'].includes(view) || live.race.shown || live.meeting.shown;
  const title = live.head.title || t(isRacing ? 'desk.race' : 'title');
  const followed = useFollowed(choices.driver).key;
  useEffect(() => {
    if (followed !== choices.driver) choose({ driver: followed });
  }, [followed]);
  useSpeech(findDriver(valuesOf(live.rows), followed), streams);
  useEffect(() => {
    document.title = title;
  }, [title]);
  useEffect(() => window.scrollTo(0, 0), [view, parameters.key, parameters.id]);

  if (view === 'tv')
    return (
      <TvView>
        <Banners outage={outage} />
      </TvView>
    );
  const View = VIEWS.get(view.split('/')[0] ?? '') ?? BoardView;
  return (
    <>
      <Banners outage={outage} />
      <Header title={title} />
      <main class="inside">
        {(View === BoardView || (View === DriverView && !parameters.session)) && <LiveRace />}
        <View />
      </main>
    </>
  );
}
