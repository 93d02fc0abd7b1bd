import type { JSX } from 'preact';
import type { RecordLap } from '../../nodes/contract/laps';
import { nameOf } from '../figures/format';
import { inClass } from '../figures/ranking';
import { LapTime } from '../parts/lap-time';
import { linkTo } from '../state/address';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';

const SHOWN = 100;

interface Props {
  of: string;
  view: string;
  /** A second tap on a record does not change the address, so this tells of each. */
  onTap?: (lap: string) => void;
}

const lapOf = ({ transponder, lapNumber }: RecordLap): string => `${transponder} ${lapNumber}`;

/** Each record leads to `view`, with its driver and session. */
export function Records({ of, view, onTap }: Props): JSX.Element {
  const { t, live, freshness, format } = usePage();
  const version = `${freshness} ${live.head.trackRecord?.lapTimeMs}`;
  const records = useFetched<(RecordLap & { key: string })[]>('page/records', version).value ?? [];
  return (
    <section>
      <h2>{t('records')}</h2>
      {inClass(records, of).length === 0 && <p class="dim">{t('noRecords')}</p>}
      <table class="records">
        <tbody>
          {inClass(records, of)
            .slice(0, SHOWN)
            .map((record) => (
              <tr key={record.key}>
                <td class="name">
                  <a
                    href={linkTo(view, {
                      key: record.key,
                      session: record.session,
                      lap: lapOf(record),
                    })}
                    onClick={() => onTap?.(lapOf(record))}
                  >
                    <bdi>{nameOf(record)}</bdi>
                    <small class="below">
                      {[record.class, format.dated(record.session)].filter(Boolean).join(' · ')}
                    </small>
                  </a>
                </td>
                <td class="strong">
                  <LapTime ms={record.lapTimeMs} />
                </td>
              </tr>
            ))}
        </tbody>
      </table>
    </section>
  );
}
