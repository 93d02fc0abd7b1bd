import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Format } from './figures/format';
import { Frame } from './frame/frame';
import { readAddress } from './state/address';
import { type Choices, type Language, isLanguage, loadChoices, saveChoices } from './state/choices';
import { type Connection, Follower } from './state/connection';
import { useFetched } from './state/fetched';
import { PageContext, type Texts, translator } from './state/page';

const VERSION = document.documentElement.getAttribute('data-version') ?? '';
const RELOAD_AFTER_MS = 3000;

export function App(): JSX.Element | null {
  const [choices, setChoices] = useState(loadChoices);
  const [address, setAddress] = useState(() => readAddress(location));
  const [{ live, state, streams }, setConnection] = useState<Connection>({ live: null, state: 'starting', streams: 0 });
  const speaks = useRef(false);
  speaks.current = choices.speaks;
  useEffect(() => {
    new Follower(setConnection, () => speaks.current);
    window.addEventListener('hashchange', () => setAddress(readAddress(location)));
  }, []);

  // A TV has nobody to choose for it, so its address may.
  const { lang, theme = choices.theme } = address.parameters;
  const wanted = isLanguage(lang) ? lang : choices.language;
  const { value: fetched } = useFetched<Texts>(`${wanted}-${VERSION}.json`);
  const loaded = useRef<{ language: Language; texts: Texts }>();
  if (fetched) loaded.current = { language: wanted, texts: fetched };

  useEffect(() => {
    document.documentElement.lang = loaded.current?.language ?? wanted;
    document.documentElement.className = theme === 'light' || theme === 'dark' ? theme : '';
  }, [fetched, theme]);
  useEffect(() => {
    // The page waits before it reloads, or a proxy that holds on to the old page would cause a storm of reloads.
    if (live && live.head.version !== VERSION) setTimeout(() => location.reload(), RELOAD_AFTER_MS - performance.now());
  }, [live?.head.version]);

  if (!loaded.current) return null;
  const { language, texts } = loaded.current;
  const t = translator(texts);
  const banner = (state === 'lost' || state === 'full') && t(`alarm.${state}`);
  if (!live || live.head.version !== VERSION)
    return banner ? (
      <p class="banner" role="alert">
        ⚠ {banner}
      </p>
    ) : null;

  const choose = (changes: Partial<Choices>): void => {
    saveChoices(changes);
    setChoices((before) => ({ ...before, ...changes }));
  };
  const freshness = `${live.head.revision} ${live.head.session} ${streams}`;
  return (
    <PageContext.Provider
      value={{ ...address, live, freshness, language, t, format: new Format(texts.decimal), choices, choose }}
    >
      <Frame outage={banner || null} streams={streams} />
    </PageContext.Provider>
  );
}
