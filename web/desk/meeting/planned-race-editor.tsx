import type { JSX } from 'preact';
import type { Order } from '../../../nodes/contract/commands';
import type { Entered, MeetingReport, PlannedRace } from '../../../nodes/contract/meeting';
import { entriesOf, openPlaceText } from '../../figures/meeting';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk } from '../desk';
import { OrderedCars } from '../race/ordered-cars';
import { meetingOrders } from './meeting-controls';

/** One race of the timetable: its place in the order and its grid, or once it has been run, its rerun. */
export function PlannedRaceEditor({ report, race }: { report: MeetingReport; race: PlannedRace }): JSX.Element {
  const { t } = usePage();
  const { act } = useDesk();
  const { key, state, label } = race;
  const entries = entriesOf(report);
  const grid = race.grid.map((entry) => entries.get(entry)).filter((car): car is Entered => car !== undefined);
  const toCome = report.races.filter((each) => each.state === 'waiting').map((each) => each.key);
  const index = toCome.indexOf(key);
  const before = (other: string | undefined): Order[] => meetingOrders({ action: 'order', race: key, before: other });
  const moveCar = (from: number, by: number): void => {
    const { transponder, entry } = grid[from] as Entered;
    void act(meetingOrders({ action: 'move', transponder, entry, class: label.class, race: key, slot: from + by + 1 }));
  };
  if (state !== 'waiting')
    return (
      <div class="controls">
        {race.race !== null && (
          <a class="button" href={linkTo('desk/race', { id: String(race.race) })}>
            {t('race.correct')}
          </a>
        )}
        {state !== 'running' && (
          <Action
            label={t(state === 'skipped' ? 'meeting.unskip' : 'meeting.rerun')}
            orders={meetingOrders({ action: 'rerun', race: key })}
          />
        )}
      </div>
    );
  return (
    <>
      <p>{t('meeting.about', { time: race.at ?? '' })}</p>
      <div class="controls">
        <Action label={t('meeting.earlier')} isOff={index === 0} orders={before(toCome[index - 1])} />
        <Action label={t('meeting.later')} isOff={index === toCome.length - 1} orders={before(toCome[index + 2])} />
        <Action label={t('meeting.skip')} orders={meetingOrders({ action: 'skip', race: key })} />
      </div>
      <h3>{t('race.theGrid')}</h3>
      <OrderedCars cars={grid} onMove={moveCar} />
      {race.openPlaces > 0 && <p class="dim">{`${race.openPlaces} × ${openPlaceText(label, t)}`}</p>}
    </>
  );
}
