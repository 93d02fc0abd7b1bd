import type { JSX } from 'preact';
import { usePage } from '../state/page';
import { canSpeak, say } from '../state/speech';

export function SpeakButton({ driver }: { driver: string }): JSX.Element | null {
  const { t, choices, choose } = usePage();
  const isOn = choices.speaks && choices.driver === driver;
  const toggle = (): void => {
    choose({ speaks: !isOn, driver });
    if (isOn) speechSynthesis.cancel();
    else say(t('voice.on'), t);
  };
  return canSpeak ? (
    <button aria-pressed={isOn} onClick={toggle}>
      {t('speak')}
    </button>
  ) : null;
}
