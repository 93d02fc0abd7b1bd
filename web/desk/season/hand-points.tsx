import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Who } from '../../../nodes/contract/laps';
import { personKey } from '../../../nodes/contract/names';
import type { SeasonReport } from '../../../nodes/contract/season';
import { carsOfRegister } from '../../figures/drivers';
import { nameOf } from '../../figures/format';
import { offeredCars } from '../../figures/race-form';
import { isSameClass } from '../../figures/ranking';
import { readScale, roundTitle } from '../../figures/season';
import { Choice } from '../../parts/choice';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDrivers } from '../desk';
import { Field } from '../field';
import { Form } from '../form';
import { seasonOrders } from './season-form';

const keyOf = (car: Who): string => `${personKey(car)} ${car.class ?? ''}`;

/** Sets one driver's points in one round, for a night that was timed elsewhere or for an exclusion. */
export function HandPoints({ season: { rounds, classes } }: { season: SeasonReport }): JSX.Element {
  const { t, format } = usePage();
  const register = useDrivers();
  const [picked, pick] = useState('');
  const [round, setRound] = useState(Math.max(1, rounds.length));
  const [typed, setTyped] = useState('');
  const [keep, setKeep] = useState(false);

  // A row with no name may be that of a forgotten driver, whose transponder is somebody else's by now.
  const inTable = classes.reduce<Who[]>((all, { table }) => all.concat(table.filter(({ driverId }) => driverId)), []);
  const cars = offeredCars([...inTable, ...carsOfRegister(register?.drivers ?? [])], []);
  const car = cars.find((each) => keyOf(each) === picked);
  const table = classes.find((own) => isSameClass(own.class, car?.class ?? ''))?.table;
  const score = table?.find((row) => keyOf(row) === picked)?.rounds[round - 1];
  const [points, surplus] = readScale(typed.replace(',', '.')) ?? [];
  const ordersFor = (value: number | null): ReturnType<typeof seasonOrders> => {
    if (!car) return [];
    const { transponder, driverId } = car;
    return seasonOrders({
      action: 'score',
      transponder,
      driverId: driverId ?? undefined,
      class: car.class ?? '',
      round,
      points: value,
      keep,
    });
  };
  const roundOptions = rounds.map((each) => [String(each.round), roundTitle(each, format, t)] as const);
  const carOptions = cars.map((each) => [keyOf(each), [nameOf(each), each.class].filter(Boolean).join(' · ')] as const);
  return (
    <Form>
      <Choice
        label={t('scale.round')}
        options={[...roundOptions, [String(rounds.length + 1), t('scale.newRound')]]}
        value={String(round)}
        onPick={(number) => setRound(Number(number))}
      />
      <Choice label={t('driver')} options={[['', t('chooseDriver')], ...carOptions]} value={picked} onPick={pick} />
      {score && <p class="dim">{t('scale.now', { points: format.number(score.points) })}</p>}
      <Field kind="number" label={t('meeting.points')} value={typed} onType={setTyped} />
      <div class="controls ticks">
        <button aria-pressed={keep} onClick={() => setKeep(!keep)}>
          {t('scale.keep')}
        </button>
      </div>
      <div class="controls">
        <Action
          isDefault
          label={t('scale.set')}
          orders={points === undefined || surplus !== undefined ? [] : ordersFor(points)}
          onDone={() => {
            setTyped('');
            setKeep(false);
          }}
        />
        {score?.isByHand && <Action label={t('scale.unset')} orders={ordersFor(null)} />}
      </div>
    </Form>
  );
}
