import type { JSX } from 'preact';
import { usePage } from '../state/page';
import { QrCode } from './qr-code';

/** A TV that is plugged into the Pi has the page from an address that no phone can use. */
function addressForPhones(networkAddress: string | null): string {
  const { protocol, hostname, port, pathname } = location;
  const host = /^(localhost$|127\.|\[::1\])/.test(hostname) ? (networkAddress ?? hostname) : hostname;
  return `${protocol}//${host}${port && `:${port}`}${pathname.replace(/[^/]*$/, '')}`;
}

export function HowToJoin(): JSX.Element {
  const { live, t } = usePage();
  const address = addressForPhones(live.head.address);
  return (
    <div class="join">
      <p>
        {t('tv.scan')} <b>{address.replace(/^http:\/\//, '')}</b>
      </p>
      <QrCode text={address} />
    </div>
  );
}
