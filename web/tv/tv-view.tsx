import type { ComponentChildren, JSX } from 'preact';
import { RecordLine } from '../board/record-line';
import { classesOf } from '../figures/ranking';
import { usePage } from '../state/page';
import { usePart } from '../state/parts';
import { carsOf, valuesOf } from '../state/patch';
import { HowToJoin } from './how-to-join';
import { TvBoard } from './tv-board';
import { TvRace } from './tv-race';

const MAX_CLASS_RECORDS = 2;

export function TvView({ children: banners }: { children: ComponentChildren }): JSX.Element {
  const { live } = usePage();
  const { shown: race, seconds } = live.race;
  const isBetweenRaces = Boolean(live.meeting.shown) && (!race || race.state === 'finished');
  const meeting = usePart('meeting', isBetweenRaces);
  const rows = valuesOf(live.rows);
  const isEmpty = !race && !meeting && rows.length + Object.keys(live.out).length === 0;
  const classes = classesOf(rows).slice(0, MAX_CLASS_RECORDS);
  return (
    <main class="tv">
      {banners}
      {meeting && <meeting.TvMeeting />}
      {!meeting && (race ? <TvRace race={race} cars={carsOf(live)} seconds={seconds} /> : <TvBoard />)}
      {!isEmpty && (
        <div class="tv-foot">
          <div>
            {(classes.length > 1 ? classes : ['']).map((name) => (
              <RecordLine of={name} />
            ))}
          </div>
          <HowToJoin />
        </div>
      )}
    </main>
  );
}
