import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { SessionReport } from '../../nodes/contract/laps';
import { Downloads } from '../board/downloads';
import { findDriver, ranked } from '../figures/ranking';
import { Empty } from '../parts/empty';
import { SessionPicker } from '../parts/session-picker';
import { linkTo, type Parameters, queryOf } from '../state/address';
import { useDriverLaps } from '../state/driver-laps';
import { useFetched } from '../state/fetched';
import { useFollowed } from '../state/followed';
import { usePage } from '../state/page';
import { usePart } from '../state/parts';
import { valuesOf } from '../state/patch';
import { Comparison } from './comparison';
import { DriverFigures } from './driver-figures';
import { DriverPicker } from './driver-picker';
import { LapChart } from './lap-chart';
import { LapList } from './lap-list';
import { SpeakButton } from './speak-button';
import { Stints } from './stints';
import { TwelveMonths } from './twelve-months';

export function DriverView(): JSX.Element {
  const { live, parameters, choices, choose, freshness, t } = usePage();
  const session = parameters.session === live.head.session ? undefined : parameters.session;
  const earlier = useFetched<SessionReport>(session ? `page/session${queryOf({ session })}` : null, freshness);
  const rows = ranked(session ? (earlier.value?.rows ?? []) : valuesOf(live.rows));
  const followed = useFollowed(parameters.key ?? choices.driver);
  const key = findDriver(rows, followed.key)?.key ?? followed.key;
  const own = useDriverLaps(key, session);
  const rivalKey = useFollowed(parameters.rival ?? '').key;
  const rival = useDriverLaps(rivalKey, session).value;
  const go = (changes: Parameters): void =>
    location.assign(linkTo('driver', { key, session, rival: parameters.rival, ...changes }));

  useEffect(() => {
    // The driver goes into the address so that it can be shared, and is remembered so that this phone comes back to them.
    if (key !== (parameters.key ?? '')) location.replace(linkTo('driver', { ...parameters, key }));
    if (key && !choices.speaks) choose({ driver: key });
  }, [key, parameters.key]);

  const { row = null, laps = [], isRuns = false } = own.value ?? {};
  const fastestMs = rows[0]?.bestMs;
  const hasMeeting = Boolean(live.meeting.shown) && !session;
  const meeting = usePart('meeting', Boolean(key && (hasMeeting || live.head.season)));
  return (
    <>
      <div class="controls">
        <DriverPicker
          label={t('chooseDriver')}
          rows={rows}
          value={key}
          name={followed.name}
          onPick={(picked) => go({ key: picked })}
        />
        <SessionPicker
          value={session ?? live.head.session}
          onPick={(label) => go({ session: label === live.head.session ? undefined : label })}
        />
        {key && <SpeakButton driver={key} />}
      </div>
      {choices.speaks && !('wakeLock' in navigator) && <p class="dim">{t('keepAwake')}</p>}
      {meeting && hasMeeting && <meeting.MyRaces driver={key} />}
      {meeting && <meeting.MySeason driver={key} />}
      {!key && <Empty text="chooseHint" />}
      {key && (
        <div class="halves">
          <section>
            {row ? <DriverFigures row={row} fastestMs={fastestMs} isRuns={isRuns} /> : <Empty of={own} />}
            {row && (
              <LapChart
                drivers={
                  rival?.row
                    ? [
                        { row, laps },
                        { row: rival.row, laps: rival.laps },
                      ]
                    : [{ row, laps }]
                }
                isRuns={isRuns}
              />
            )}
            {row && rows.length > 1 && (
              <div class="controls">
                <DriverPicker
                  label={t('compare')}
                  rows={rows.filter((other) => other.key !== key)}
                  value={rivalKey}
                  onPick={(picked) => go({ rival: picked })}
                />
              </div>
            )}
            {row && rival?.row && <Comparison own={row} rival={rival.row} isRuns={isRuns} />}
            <TwelveMonths driver={key} session={session} row={row} />
          </section>
          {row && (
            <section>
              {!isRuns && <Stints laps={laps} />}
              <LapList row={row} laps={laps} fastestMs={fastestMs} isRuns={isRuns} />
              <div class="controls">
                <Downloads route="laps.csv" parameters={{ session, driverKey: key }} />
                {choices.token && (
                  <a class="button" href={linkTo('desk/laps', { key, session })}>
                    {t('laps.edit')}
                  </a>
                )}
              </div>
            </section>
          )}
        </div>
      )}
    </>
  );
}
