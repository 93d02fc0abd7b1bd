import type { JSX } from 'preact';
import { type ClassReport, finalLetter, tablesOf } from '../../nodes/contract/meeting';
import { nameOf } from '../figures/format';
import { labelText } from '../figures/race';
import { usePage } from '../state/page';
import { RankingTable } from './ranking-table';

/** What a reader of a class's standings must know first. */
export function ClassNotes({ own }: { own: ClassReport }): JSX.Element {
  const { t } = usePage();
  return (
    <>
      {own.provisional && <p class="bad">⚠ {t('meeting.provisional')}</p>}
      {own.notes.map(({ label, note }) => (
        <p class="bad">
          ⚠ {labelText(label, t)}: {t(`note.${note}`)}
        </p>
      ))}
      {own.outdatedFinals.map((final) => (
        <p class="bad">⚠ {t('meeting.outdated', { letter: finalLetter(final) })}</p>
      ))}
      {own.unrunFinals.map((final) => (
        <p>{t('meeting.unrun', { letter: finalLetter(final) })}</p>
      ))}
      {own.overall
        .filter(({ isPlacedByHand }) => isPlacedByHand)
        .map((row) => (
          <p>✎ {t('meeting.placedByHand', { name: nameOf(row), place: row.place })}</p>
        ))}
    </>
  );
}

export function ClassResult({ own }: { own: ClassReport }): JSX.Element {
  const { t } = usePage();
  return (
    <section class={own.qualifying.length + own.overall.length > 0 ? 'class-result' : 'class-result on-screen'}>
      {own.class && <h2>{own.class}</h2>}
      <ClassNotes own={own} />
      {tablesOf(own.overall).map(({ final, rows }) => (
        <div class="unsplit">
          <h3>{final ? t('meeting.final', { letter: finalLetter(final) }) : t('meeting.overall')}</h3>
          <RankingTable rows={rows} runs="leg" isByLap={false} isResult={own.isComplete} />
        </div>
      ))}
      {own.qualifying.length > 0 && (
        <div class="unsplit">
          <h3>{t('meeting.qualifying')}</h3>
          <RankingTable rows={own.qualifying} runs="round" isByLap={own.plan?.rank === 'lap'} />
        </div>
      )}
      {own.qualifying.length + own.overall.length === 0 && <p class="dim">{t('meeting.noRanking')}</p>}
    </section>
  );
}
