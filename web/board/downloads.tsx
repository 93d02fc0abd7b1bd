import type { JSX } from 'preact';
import { type Parameters, queryOf } from '../state/address';
import { usePage } from '../state/page';

export function Downloads({ route, parameters }: { route: string; parameters: Parameters }): JSX.Element {
  const { t } = usePage();
  return (
    <>
      <a class="button" download href={route + queryOf(parameters)}>
        ↓ CSV
      </a>
      <a class="button" download href={route + queryOf({ ...parameters, excel: '1' })}>
        ↓ {t('excelCsv')}
      </a>
      <a class="button" download href={route + queryOf({ ...parameters, locale: 'de', excel: '1' })}>
        ↓ {t('germanCsv')}
      </a>
    </>
  );
}
