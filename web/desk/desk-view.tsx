import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DeskState } from '../../nodes/contract/desk';
import { Empty } from '../parts/empty';
import { linkTo } from '../state/address';
import { useFetched } from '../state/fetched';
import { type Page, usePage } from '../state/page';
import { useTicks } from '../state/ticks';
import { sendCommands } from './api';
import { BackupScreen } from './backup-screen';
import { BoundsScreen } from './bounds-screen';
import { ChangesScreen } from './changes-screen';
import { ClubScreen } from './club-screen';
import { DateNotice } from './date-notice';
import { type Desk, DeskContext, type Outcome } from './desk';
import { DriversScreen } from './drivers/drivers-screen';
import { HomeScreen } from './home-screen';
import { LapsScreen } from './laps-screen';
import { Login } from './login';
import { MeetingScreen } from './meeting/meeting-screen';
import { PrivacyScreen } from './privacy-screen';
import { RaceScreen } from './race/race-screen';
import { RosterScreen } from './roster-screen';
import { SeasonScreen } from './season/season-screen';
import { SessionsScreen } from './sessions-screen';
import { SpeakerScreen } from './speaker-screen';
import { TapGuard } from './tap-guard';
import { Toast } from './toast';
import { UploadsScreen } from './uploads-screen';

const REFRESH_MS = 2000;
const SCREENS = {
  drivers: DriversScreen,
  laps: LapsScreen,
  race: RaceScreen,
  meeting: MeetingScreen,
  season: SeasonScreen,
  club: ClubScreen,
  sessions: SessionsScreen,
  bounds: BoundsScreen,
  speaker: SpeakerScreen,
  roster: RosterScreen,
  uploads: UploadsScreen,
  backup: BackupScreen,
  privacy: PrivacyScreen,
  changes: ChangesScreen,
};
const NAMES = Object.keys(SCREENS) as (keyof typeof SCREENS)[];

/** Back goes one step: from a part of a screen to that screen, and from there to the one that it was opened from. */
function stepBackFrom(name: keyof typeof SCREENS, { parameters, live }: Page): string {
  if (name === 'race' && parameters.id && live.meeting.shown) return 'desk/meeting';
  if (Object.keys(parameters).length > 0) return `desk/${name}`;
  if (name === 'meeting' && !live.meeting.shown) return 'desk/race';
  return name === 'roster' ? 'desk/drivers' : 'desk';
}

export function DeskView(): JSX.Element {
  const page = usePage();
  const { t, view, choices, freshness } = page;
  const ticks = useTicks(REFRESH_MS);
  const fetched = useFetched<DeskState>('desk/state', `${freshness} ${document.hidden ? '' : ticks}`, choices.token);
  const [outcome, show] = useState<Outcome | null>(null);
  useEffect(() => show((last) => (last?.kind === 'busy' ? last : null)), [view]);

  const state = fetched.value;
  const isRefused = state?.isLoggedIn === false;
  if (!state) return <Empty of={fetched} />;
  if (!state.hasPassword) return <p class="card">{t('desk.shut')}</p>;
  if (!choices.token || isRefused) return <Login />;

  const sendAll = async (bodies: object[], isFinal = false): Promise<boolean> => {
    show({ kind: 'busy', text: t('desk.working') });
    const result = await sendCommands(page, bodies);
    show(isFinal ? { ...result, undo: [] } : result);
    return result.kind === 'done';
  };
  const act: Desk['act'] = (orders, isFinal) =>
    sendAll(
      orders.map((order) => ({ order })),
      isFinal,
    );
  const undo: Desk['undo'] = (lines) => sendAll(lines.map((line) => ({ line })));

  const name = NAMES.find((each) => view === `desk/${each}`);
  const Screen = name ? SCREENS[name] : HomeScreen;
  return (
    <DeskContext.Provider value={{ state, isBusy: outcome?.kind === 'busy', act, undo, show }}>
      <div class="desk">
        {name && (
          <h2 class="screen">
            <a class="button" href={linkTo(stepBackFrom(name, page))} aria-label={t('desk.back')}>
              ←
            </a>{' '}
            {t(`desk.${name}`)}
          </h2>
        )}
        <DateNotice />
        <Screen />
        <Toast outcome={outcome} />
        <TapGuard />
      </div>
    </DeskContext.Provider>
  );
}
