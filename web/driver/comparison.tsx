import type { JSX } from 'preact';
import type { Row } from '../../nodes/contract/laps';
import { NOTHING, nameOf } from '../figures/format';
import { usePage } from '../state/page';

export function Comparison({ own, rival, isRuns }: { own: Row; rival: Row; isRuns: boolean }): JSX.Element {
  const { t, format } = usePage();
  const figures = (['best', 'mean', 'median', 'best3'] as const).filter((figure) => !isRuns || figure !== 'best3');
  return (
    <table class="comparison even">
      <thead>
        <tr>
          <td />
          <th>
            <bdi>{nameOf(own)}</bdi>
          </th>
          <th>
            <bdi>{nameOf(rival)}</bdi>
          </th>
          <th>{t('gap')}</th>
        </tr>
      </thead>
      <tbody>
        {figures.map((figure) => {
          const mine = own[`${figure}Ms`];
          const theirs = rival[`${figure}Ms`];
          return (
            <tr>
              <th scope="row" class="name">
                {t(figure)}
              </th>
              <td>{format.time(mine)}</td>
              <td>{format.time(theirs)}</td>
              <td>{mine === null || theirs === null ? NOTHING : format.difference(mine - theirs)}</td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
