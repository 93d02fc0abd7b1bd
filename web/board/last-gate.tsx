import type { JSX } from 'preact';
import { nameOf } from '../figures/format';
import { LapTime } from '../parts/lap-time';
import { usePage } from '../state/page';
import { valuesOf } from '../state/patch';

/** The riders of the last gate, in order. Nothing where times are laps. */
export function LastGate(): JSX.Element | null {
  const { live, t, format } = usePage();
  const runs = valuesOf(live.runs).sort((a, b) => a.lapTimeMs - b.lapTimeMs);
  const [first] = runs;
  if (!first) return null;
  return (
    <section class="gate">
      <h2>{t('lastGate')}</h2>
      <table>
        <tbody>
          {runs.map(({ key, lapTimeMs, doubt }, index) => (
            <tr key={key}>
              <td class="rank">{index + 1}</td>
              <td class="name">
                <bdi>{nameOf(live.rows[key] ?? { driver: null, transponder: '' })}</bdi>
              </td>
              <td class="dim behind">{index > 0 && format.difference(lapTimeMs - first.lapTimeMs)}</td>
              <td class="strong">
                <LapTime ms={lapTimeMs} doubt={doubt} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
