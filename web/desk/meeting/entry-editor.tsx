import type { JSX } from 'preact';
import { type ClassReport, type Entered, finalLetter } from '../../../nodes/contract/meeting';
import { Choice } from '../../parts/choice';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk } from '../desk';
import { meetingOrders } from './meeting-controls';

const numbersTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

const whichEntry = (
  own: ClassReport,
  { transponder, entry }: Entered,
): { transponder: string; class: string; entry: number } => ({
  transponder,
  class: own.class,
  entry,
});

/** One driver of a class: their heat and their final. `heats` counts those of the classes that share them too. */
export function EntryEditor({
  own,
  car,
  heats,
}: {
  own: ClassReport;
  car: ClassReport['entries'][number];
  heats: number;
}): JSX.Element {
  const { t } = usePage();
  const { act } = useDesk();
  const which = whichEntry(own, car);
  const finals = numbersTo(own.finalSizes.length).map(
    (final) => [String(final), t('meeting.final', { letter: finalLetter(final) })] as const,
  );
  const move = (to: { heat?: number; final?: number }): void =>
    void act(meetingOrders({ action: 'move', ...which, ...to }));
  return (
    <div class="card">
      {own.isComplete ? (
        <PlaceChoice own={own} car={car} />
      ) : (
        <div class="row">
          {own.rounds > 0 && (
            <Choice
              label={t('meeting.inHeat')}
              options={numbersTo(heats + 1).map((number) => [String(number), t('meeting.heat', { number })] as const)}
              value={String(car.heat)}
              onPick={(heat) => move({ heat: Number(heat) })}
            />
          )}
          {finals.length > 1 && (
            <Choice
              label={t('meeting.inFinal')}
              options={finals}
              value={String(car.final)}
              onPick={(final) => move({ final: Number(final) })}
            />
          )}
        </div>
      )}
      <Action label={t('meeting.withdraw')} orders={meetingOrders({ action: 'withdraw', ...which })} />
    </div>
  );
}

/** Lets the director set an overall place, as after a run-off. */
function PlaceChoice({ own, car }: { own: ClassReport; car: Entered }): JSX.Element {
  const { t } = usePage();
  const { act } = useDesk();
  const row = own.overall.find(({ entry }) => entry === car.entry);
  const places = numbersTo(own.overall.length).map((place) => [String(place), String(place)] as const);
  return (
    <Choice
      label={t('meeting.overallPlace')}
      options={[['0', t('meeting.asRaced')], ...places]}
      value={String(row?.isPlacedByHand ? row.place : 0)}
      onPick={(place) => void act(meetingOrders({ action: 'place', ...whichEntry(own, car), place: Number(place) }))}
    />
  );
}
