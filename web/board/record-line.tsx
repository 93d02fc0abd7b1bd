import type { JSX } from 'preact';
import { nameOf } from '../figures/format';
import { isSameClass } from '../figures/ranking';
import { usePage } from '../state/page';

/** The record of a class, or with none the track's. */
export function RecordLine({ of }: { of: string }): JSX.Element | null {
  const { live, t, format } = usePage();
  const record = of ? live.head.classRecords.find((lap) => isSameClass(lap.class, of)) : live.head.trackRecord;
  if (!record) return null;
  return (
    <span class="record">
      {of ? t('classRecord', { name: of }) : t('trackRecord')} <b>{format.time(record.lapTimeMs)}</b>{' '}
      <bdi>{nameOf(record)}</bdi>
    </span>
  );
}
