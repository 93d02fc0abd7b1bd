import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { BoardView } from '../board/board-view';
import { HistoryView } from '../board/history-view';
import { DeskView } from '../desk/desk-view';
import { DriverView } from '../driver/driver-view';
import { findDriver } from '../figures/ranking';
import { HealthView } from '../health/health-view';
import { LiveRace } from '../race/live-race';
import { ResultView } from '../race/result-view';
import { usePage } from '../state/page';
import { valuesOf } from '../state/patch';
import { useSpeech } from '../state/speech';
import { TvView } from '../tv/tv-view';
import { Banners } from './banners';
import { Footer } from './footer';
import { Header } from './header';

const VIEWS = new Map<string, () => JSX.Element>([
  ['driver', DriverView],
  ['history', HistoryView],
  ['health', HealthView],

  ['desk', DeskView],

  ['race', ResultView],
]);

export function Frame({ outage, streams }: { outage: string | null; streams: number }): JSX.Element {
  const { view, parameters, live, choices, t } = usePage();
  const title = live.head.title || t(view === 'race' || live.race.shown ? 'desk.race' : 'title');
  useSpeech(findDriver(valuesOf(live.rows), choices.driver), streams);
  useEffect(() => {
    document.title = title;
  }, [title]);
  useEffect(() => window.scrollTo(0, 0), [view, parameters.key]);

  if (view === 'tv')
    return (
      <TvView title={title}>
        <Banners outage={outage} />
      </TvView>
    );
  const View = VIEWS.get(view.split('/')[0] ?? '') ?? BoardView;
  return (
    <>
      <Banners outage={outage} />
      <Header title={title} />
      <main>
        {(View === BoardView || (View === DriverView && !parameters.session)) && <LiveRace />}
        <View />
      </main>
      <Footer />
    </>
  );
}
