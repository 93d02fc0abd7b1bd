import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { paletteOf, USUAL_COLOUR } from '../nodes/contract/colours';
import { Format } from './figures/format';
import { Frame } from './frame/frame';
import { readAddress } from './state/address';
import {
  type Choices,
  isLanguage,
  type Language,
  loadChoices,
  saveChoices,
  speaksHere,
  THIS_TAB,
} from './state/choices';
import { type Connection, Follower } from './state/connection';
import { useFetched } from './state/fetched';
import { PageContext, type Texts, translator } from './state/page';

const VERSION = document.documentElement.getAttribute('data-version') ?? '';
const RELOAD_AFTER_MS = 3000;

export function App(): JSX.Element | null {
  const [choices, setChoices] = useState(loadChoices);
  const [address, setAddress] = useState(() => readAddress(location));
  const [{ live, state, streams }, setConnection] = useState<Connection>({ live: null, state: 'starting', streams: 0 });
  const choose = (changes: Partial<Choices>): void => {
    saveChoices(changes);
    setChoices((before) => ({ ...before, ...changes }));
  };
  const speaks = useRef(false);
  speaks.current = speaksHere(choices);
  useEffect(() => {
    new Follower(setConnection, () => speaks.current);
    window.addEventListener('hashchange', () => setAddress(readAddress(location)));
    window.addEventListener('storage', () => setChoices(loadChoices()));
    // Each scan of the QR code opens a tab. The one that was last looked at speaks, and the others let their connections go.
    const takeOver = (): void => void (document.hidden || choose({ speakingTab: THIS_TAB }));
    takeOver();
    document.addEventListener('visibilitychange', takeOver);
  }, []);
  useEffect(() => {
    const palette = paletteOf(live?.head.colour || USUAL_COLOUR);
    for (const name of Object.keys(palette)) document.documentElement.style.setProperty(name, palette[name] ?? '');
  }, [live?.head.colour]);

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

  const connection = `${live.head.session} ${streams}`;
  const freshness = `${live.head.revision} ${connection}`;
  return (
    <PageContext.Provider
      value={{
        ...address,
        live,
        freshness,
        connection,
        language,
        texts,
        t,
        format: new Format(texts.decimal, texts['voice.tag']),
        choices,
        choose,
      }}
    >
      <Frame outage={banner || null} streams={streams} />
    </PageContext.Provider>
  );
}
