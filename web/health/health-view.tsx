import type { JSX } from 'preact';
import type { Told, Who } from '../../nodes/contract/laps';
import { Tiles } from '../parts/tiles';
import { usePage } from '../state/page';
import { Notes } from './notes';

const named = ({ driver, transponder }: Who): string => (driver ? `${driver} (${transponder})` : transponder);

export function HealthView(): JSX.Element {
  const { live, t, format, language } = usePage();
  const { decoder, readings, counters, store, upload, speaker, faults, rosterOk, rosterNotes, weak, parked, date } =
    live.health;
  const cause = (told: Told | null | undefined): JSX.Element | null =>
    told ? <p class="bad">⚠ {told[language]}</p> : null;
  const reading = (value: number | null, unit: string): string => format.number(value) + (value === null ? '' : unit);
  const isDecoderFine = decoder.heard && !decoder.cause;
  const ifNotFine = decoder.cause ? 'failing' : 'silent';
  return (
    <div class="health">
      <h2>{t('health.decoder')}</h2>
      <Tiles
        tiles={[
          [t('health.state'), t(isDecoderFine ? 'fine' : ifNotFine), isDecoderFine ? 'good' : 'bad'],
          [t('health.noise'), reading(readings.noise, '')],
          [t('health.temperature'), reading(readings.temperature, ' °C')],
          [t('health.supply'), reading(readings.inputVoltage, ' V')],
          [t('health.recovered'), format.number(counters.recovered)],
          [t('health.missed'), format.number(counters.missed)],
          !!counters.damaged && [t('health.damaged'), counters.damaged],
          !!counters.unknown && [t('health.unknown'), counters.unknown],
        ]}
      />
      {cause(decoder.cause)}
      {!decoder.heard && !decoder.isOutOfReach && <p>{t('health.decoderAdvice')}</p>}
      <Notes title={t('health.lost')} lines={live.health.lost.map((told) => told[language])} />
      <h2>{t('health.outputs')}</h2>
      <Tiles
        tiles={[
          [t('health.disk'), t(store.ok ? 'fine' : 'failing'), store.ok ? 'good' : 'bad'],
          speaker && !speaker.ok && [t('speaker'), t('failing'), 'bad'],
          !!speaker?.ok &&
            (speaker.enabled && speaker.hasSpoken
              ? [t('speaker'), t('fine'), 'good']
              : [t('speaker'), t(speaker.enabled ? 'health.untried' : 'off')]),
          upload && [
            t('health.backlog'),
            upload.enabled ? upload.backlog : t('health.noServer'),
            upload.cause ? 'bad' : undefined,
          ],
          !!upload?.refused && [t('health.refused'), upload.refused, 'bad'],
        ]}
      />
      {[store.cause, speaker?.cause, upload?.cause].map(cause)}
      {!store.ok && <p>{t('health.diskAdvice')}</p>}
      <h2>{t('date')}</h2>
      <p>
        {format.dated(date.local)} · {t(`date.${date.source}`)}
      </p>
      <Notes title={t('health.faults')} lines={faults.map((fault) => `${fault.node}: ${fault.cause[language]}`)} />
      <Notes
        title={t('health.damagedSessions')}
        advice={t('health.damagedAdvice')}
        lines={live.health.damagedSessions}
      />
      <Notes title={t('health.damagedFiles')} lines={live.health.damage.map((told) => told[language])} />
      <Notes title={t('health.parked')} advice={t('health.parkedAdvice')} lines={parked.map(named)} />
      <Notes
        title={t('health.weak')}
        advice={t('health.weakAdvice')}
        lines={weak.map((each) => `${named(each)}: ${each.strength} / ${each.fieldStrength}`)}
      />
      <Notes
        title={t('roster')}
        advice={rosterOk ? undefined : t('health.rosterBroken')}
        lines={rosterNotes.map((note) => note[language])}
      />
      <p class="dim">{t('health.version', { version: live.health.version })}</p>
    </div>
  );
}
