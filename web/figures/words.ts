import type { ShownLap } from '../../nodes/contract/laps';
import type { Translate } from '../state/page';

/** Apple's systems list these among the real ones. */
const JOKE_VOICES =
  /^(Albert|Bad News|Bahh|Bells|Boing|Bubbles|Cellos|Deranged|Eddy|Flo|Fred|Good News|Grandma|Grandpa|Hysterical|Jester|Junior|Kathy|Organ|Pipe Organ|Ralph|Reed|Rocko|Sandy|Shelley|Superstar|Trinoids|Whisper|Wobble|Zarvox)\b/;

type Voice = Pick<SpeechSynthesisVoice, 'name' | 'lang' | 'localService' | 'default'>;

/** A voice on the phone itself comes first, since it works with no internet. */
export function chooseVoice<V extends Voice>(voices: V[], tag: string): V | undefined {
  const merit = (voice: V): number =>
    4 * Number(voice.localService) + 2 * Number(voice.default) + Number(voice.lang.replace('_', '-') === tag);
  return voices
    .filter(({ name, lang }) => lang.startsWith(tag.slice(0, 2)) && !JOKE_VOICES.test(name))
    .reduce<V | undefined>((best, voice) => (best && merit(best) >= merit(voice) ? best : voice), undefined);
}

/** Words a lap as the loudspeaker says it: hundredths are cut, and read digit by digit. */
export function spokenLap({ lapTimeMs, best }: Pick<ShownLap, 'lapTimeMs' | 'best'>, t: Translate): string {
  const [, tenths = '', hundredths = ''] = String(1000 + (lapTimeMs % 1000));
  const whole = Math.floor(lapTimeMs / 1000);
  const minutes = whole < 100 ? 0 : Math.floor(whole / 60);
  const time = t('voice.seconds', { seconds: whole - 60 * minutes, tenths, hundredths });
  const words = minutes === 0 ? time : `${t(minutes === 1 ? 'voice.minute' : 'voice.minutes', { minutes })} ${time}`;
  return best ? `${words}, ${t(`mark.${best}`)}` : words;
}
