import type { ComponentChildren, JSX } from 'preact';
import { LastGate } from '../board/last-gate';
import { RecordLine } from '../board/record-line';
import { classesOf } from '../figures/ranking';
import { RaceClock } from '../race/race-clock';
import { RaceRemarks } from '../race/race-remarks';
import { usePage } from '../state/page';
import { carsOf, valuesOf } from '../state/patch';
import { QrCode } from './qr-code';
import { TvBoard } from './tv-board';
import { TvRace } from './tv-race';

const MAX_CLASS_RECORDS = 4;

/** A TV that is plugged into the Pi has the page from an address that no phone can use. */
function addressForPhones(networkAddress: string | null): string {
  const { protocol, hostname, port, pathname } = location;
  const host = /^(localhost$|127\.|\[::1\])/.test(hostname) ? (networkAddress ?? hostname) : hostname;
  return `${protocol}//${host}${port && `:${port}`}${pathname.replace(/[^/]*$/, '')}`;
}

export function TvView({ title, children: banners }: { title: string; children: ComponentChildren }): JSX.Element {
  const { live, t } = usePage();
  const race = live.race.shown;
  const address = addressForPhones(live.head.address);
  return (
    <main class="tv">
      <div class="tv-body">{race ? <TvRace race={race} /> : <TvBoard />}</div>
      <div class="tv-side">
        <h1>
          {title} <span>{live.head.session}</span>
        </h1>
        {banners}
        <div class="tv-records">
          {race ? <RaceClock race={race} /> : <LastGate />}
          {race && <RaceRemarks race={race} cars={carsOf(live)} />}
          {!race &&
            ['', ...classesOf(valuesOf(live.rows)).slice(0, MAX_CLASS_RECORDS)].map((name) => <RecordLine of={name} />)}
        </div>
        <QrCode text={address} />
        <p>
          {t('tv.scan')}
          <br />
          {address.replace(/^http:\/\//, '')}
        </p>
      </div>
    </main>
  );
}
