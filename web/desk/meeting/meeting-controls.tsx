import type { JSX } from 'preact';
import type { Order } from '../../../nodes/contract/commands';
import type { LiveMeeting, MeetingAction } from '../../../nodes/contract/meeting';
import { clock } from '../../figures/format';
import { Picker } from '../../parts/picker';
import { NextRace } from '../../race/next-race';
import { RaceClock } from '../../race/race-clock';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk } from '../desk';
import { RaceButtons } from '../race/race-buttons';

const GAPS = [30, 60, 90, 120, 180, 300];
const MORE_SECONDS = 60;

export const meetingOrders = (action: MeetingAction): Order[] => [{ command: 'meeting', ...action }];

/** The race that is on, or else the next one with the button that starts it. */
export function MeetingControls({ meeting }: { meeting: LiveMeeting }): JSX.Element {
  const { t, live } = usePage();
  const { act } = useDesk();
  const { shown: race } = live.race;
  const { next, gap, isHeld, awaitsAnswers, awaitsDecoder } = meeting;
  const decoderDoubt = awaitsDecoder ? t('meeting.startUnheard') : undefined;
  const gaps = Array.from(new Set([...GAPS, gap ?? GAPS[0] ?? 0])).map(
    (seconds) => [String(seconds), t('meeting.auto', { time: clock(seconds) })] as const,
  );
  const setGap = (picked: string): void =>
    void act(meetingOrders({ action: 'auto', gap: picked === '' ? null : Number(picked) }));
  const hold = gap !== null && (
    <Action
      label={t(isHeld ? 'meeting.go' : 'meeting.hold')}
      orders={meetingOrders({ action: isHeld ? 'go' : 'hold' })}
    />
  );
  if (race && race.state !== 'finished')
    return (
      <>
        <RaceClock race={race} />
        <RaceButtons race={race} />
        {next && hold && <p>{hold}</p>}
      </>
    );
  if (!next)
    return (
      <div class="card">
        <p>{t('meeting.allRun')}</p>
        <div class="controls">
          <a class="button primary" href={linkTo('meeting')}>
            {t('meeting.results')}
          </a>
          <Action
            label={t('meeting.end')}
            orders={meetingOrders({ action: 'end' })}
            onDone={() => location.assign(linkTo('meeting'))}
          />
        </div>
      </div>
    );
  return (
    <NextRace>
      {awaitsAnswers && <p class="bad">⚠ {t('meeting.awaitsAnswers')}</p>}
      {awaitsDecoder && <p class="bad">⚠ {t('meeting.awaitsDecoder')}</p>}
      <div class="main-action">
        <Action
          key={next.key}
          isPrimary
          label={t('meeting.start')}
          orders={meetingOrders({ action: 'next', race: next.key })}
          asks={awaitsAnswers ? t('meeting.startAsks') : decoderDoubt}
        />
      </div>
      <div class="controls">
        <Action label={t('meeting.call')} orders={meetingOrders({ action: 'call' })} />
        {hold}
        {typeof live.meeting.seconds === 'number' && (
          <Action label={t('meeting.wait')} orders={meetingOrders({ action: 'wait', seconds: MORE_SECONDS })} />
        )}
        <Picker
          label={t('meeting.starts')}
          options={[['', t('meeting.manual')], ...gaps]}
          value={String(gap ?? '')}
          onPick={setGap}
        />
      </div>
    </NextRace>
  );
}
