import { useEffect, useRef } from 'preact/hooks';
import type { Row } from '../../nodes/contract/laps';
import { chooseVoice, spokenLap } from '../figures/words';
import { speaksHere } from './choices';
import { type Translate, usePage } from './page';

export const canSpeak = 'speechSynthesis' in window;

export function say(words: string, t: Translate): void {
  const utterance = new SpeechSynthesisUtterance(words);
  utterance.lang = t('voice.tag');
  const voice = chooseVoice(speechSynthesis.getVoices(), utterance.lang);
  if (voice) utterance.voice = voice;
  speechSynthesis.cancel();
  speechSynthesis.speak(utterance);
}

/** Browsers allow this over HTTPS only, and take it back whenever the page is hidden. */
function keepAwake(): () => void {
  let lock: Promise<WakeLockSentinel | undefined> | undefined;
  const request = (): void => {
    if ('wakeLock' in navigator && !document.hidden) lock = navigator.wakeLock.request('screen').catch(() => undefined);
  };
  request();
  document.addEventListener('visibilitychange', request);
  return () => {
    document.removeEventListener('visibilitychange', request);
    void lock?.then((held) => held?.release());
  };
}

/** Speaks the followed driver's laps as they come, whatever view is open. */
export function useSpeech(row: Row | undefined, streams: number): void {
  const { t, choices, live } = usePage();
  const isOn = speaksHere(choices) && canSpeak;
  const state = {
    who: `${choices.driver} ${streams}`,
    session: live.head.session,
    order: Math.max(-1, ...Object.keys(live.latest).map(Number)),
  };
  const before = useRef(state);

  useEffect(() => {
    const { who, session, order } = before.current;
    before.current = state;
    const lap = row?.last;
    const isNew = Object.keys(live.latest).some(
      (each) => (Number(each) > order || session !== state.session) && live.latest[each]?.key === row?.key,
    );
    const isTime = lap && !lap.recovered && lap.doubt !== 'joined' && lap.doubt !== 'fast';
    if (isOn && who === state.who && isNew && isTime && row.onTrack) say(spokenLap(lap, t), t);
  }, [state.who, state.session, state.order]);

  useEffect(() => {
    if (!isOn) return undefined;
    // A browser speaks only after it has spoken in answer to a touch.
    const unlock = (): void => speechSynthesis.speak(new SpeechSynthesisUtterance(''));
    document.addEventListener('click', unlock, { once: true, capture: true });
    const letSleep = keepAwake();
    return () => {
      document.removeEventListener('click', unlock, { capture: true });
      letSleep();
    };
  }, [isOn]);
}
