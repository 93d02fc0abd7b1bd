import type { JSX } from 'preact';
import type { ShownLap } from '../../nodes/contract/laps';
import { figuresOf, stintsOf } from '../figures/ranking';
import { usePage } from '../state/page';

const SHOWN = 50;

export function Stints({ laps }: { laps: ShownLap[] }): JSX.Element {
  const { t, format } = usePage();
  const stints = stintsOf(laps).map((stint, index) => ({ index, first: stint[0], ...figuresOf(stint) }));
  // Stints are numbered by transponder, as they are stored.
  const hasSeveral = laps.some(({ transponder }) => transponder !== laps[0]?.transponder);
  return (
    <>
      <h2>{t('stints')}</h2>
      <table class="stints even">
        <thead>
          <tr>
            <th class="count">{t('stint')}</th>
            <th class="count">{t('laps')}</th>
            <th>{t('best')}</th>
            <th>{t('mean')}</th>
            <th class="wide">{t('best3')}</th>
            <th class="long">{t('consistency')}</th>
          </tr>
        </thead>
        <tbody>
          {stints
            .slice(-SHOWN)
            .reverse()
            .map((stint) => (
              <tr key={stint.index}>
                <td class="count">
                  {stint.first?.stint}
                  {hasSeveral && <small class="below">{stint.first?.transponder}</small>}
                </td>
                <td class="count">{stint.laps}</td>
                <td>{format.time(stint.bestMs)}</td>
                <td>{format.time(stint.meanMs)}</td>
                <td class="wide">{format.time(stint.best3Ms)}</td>
                <td>{format.consistency(stint)}</td>
              </tr>
            ))}
        </tbody>
      </table>
    </>
  );
}
