import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DeskLaps, NamedLap } from '../../nodes/contract/desk';
import type { SessionReport } from '../../nodes/contract/laps';
import { Records } from '../board/records';
import { DriverPicker } from '../driver/driver-picker';
import { nameOf } from '../figures/format';
import { Empty } from '../parts/empty';
import { LapTime } from '../parts/lap-time';
import { SessionPicker } from '../parts/session-picker';
import { linkTo, queryOf } from '../state/address';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';
import { Doubts } from './doubts';
import { LapActions } from './lap-actions';

const idOf = ({ transponder, lapNumber }: NamedLap): string => `${transponder} ${lapNumber}`;

export function LapsScreen(): JSX.Element {
  const { t, live, parameters, freshness } = usePage();
  const { session = live.head.session, key = '', lap: linked } = parameters;
  // New laps do not come by themselves, so that none moves under a finger.
  const [reloads, setReloads] = useState(0);
  const fetched = useFetched<DeskLaps>(`desk/laps${queryOf({ session, key })}`, `${freshness} ${reloads}`);
  const rows = useFetched<SessionReport>(`page/session${queryOf({ session })}`, freshness).value?.rows ?? [];
  const [ids, setIds] = useState<string[]>([]);
  useEffect(() => setIds(linked ? [linked] : []), [session, key, linked]);

  const { laps = [], doubts = [], doubtCount = 0 } = fetched.value ?? {};
  const go = (label: string, driver: string): void =>
    location.assign(linkTo('desk/laps', { session: label, key: driver }));
  const toggle = (id: string): void => setIds(ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id]);
  const chosen = laps.filter((lap) => ids.includes(idOf(lap)));
  return (
    <>
      <div class="controls">
        <SessionPicker value={session} onPick={(label) => go(label, '')} />
        <DriverPicker label={t('laps.everybody')} rows={rows} value={key} onPick={(driver) => go(session, driver)} />
        <button onClick={() => setReloads(reloads + 1)}>{t('laps.reload')}</button>
      </div>
      {doubts.length > 0 && <Doubts doubts={doubts} count={doubtCount} session={session} />}
      <h3>{t(key ? 'allLaps' : 'latest')}</h3>
      {laps.length === 0 ? <Empty of={fetched} /> : <p class="dim">{t('laps.hint')}</p>}
      {key !== '' && laps.length > 1 && (
        <p>
          <button onClick={() => setIds(laps.map(idOf))}>{t('laps.all')}</button>
        </p>
      )}
      <ol class="laps">
        {laps
          .slice()
          .reverse()
          .map((lap) => (
            <li key={idOf(lap)} class={`tap ${lap.struck ? 'struck' : ''}`}>
              <button aria-pressed={ids.includes(idOf(lap))} onClick={() => toggle(idOf(lap))}>
                <small>{lap.lapNumber}</small>
                <LapTime ms={lap.lapTimeMs} doubt={lap.doubt} />
                <small class="below">{lap.struck ? t('struck') : nameOf(lap)}</small>
              </button>
            </li>
          ))}
      </ol>
      <Records of="" view="desk/laps" onTap={(lap) => setIds([lap])} />
      {chosen.length > 0 && <LapActions laps={chosen} session={session} onDone={() => setIds([])} />}
    </>
  );
}
