import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Language } from '../state/choices';
import { PageContext, type Texts, translator, usePage } from '../state/page';
import { DeskView } from './desk-view';

/** scripts/build-page.mjs puts the texts here that no public view needs. */
declare const DESK_TEXTS: Record<Language, Partial<Texts>>;

export function DeskWithTexts(): JSX.Element {
  const page = usePage();
  const t = useMemo(() => translator({ ...DESK_TEXTS[page.language], ...page.texts }), [page.language, page.texts]);
  return (
    <PageContext.Provider value={{ ...page, t }}>
      <DeskView />
    </PageContext.Provider>
  );
}
