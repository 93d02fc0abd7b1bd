import { languageField } from '../../base/language';
import { choice, decimal, flag, line, list, type Settings, whole } from '../../base/settings';

export const talkFields = {
  enabled: flag(true),
  beep: flag(false),
  language: languageField,
  volume: whole(80, 0, 100),
  player: choice('auto', ['auto', 'aplay', 'afplay', 'powershell', 'none']),
  device: line(),
  mixerControl: line('PCM'),
  leadIn: decimal(0, 0, 5),
  mediaDir: line(),
  names: choice('auto', ['auto', 'always', 'never']),
  precision: choice('hundredths', ['hundredths', 'tenths']),
  maxDelay: decimal(5, 0.1, 600),
  onlyBest: flag(false),
  transponders: list(),
  classes: list(),
};

export type TalkSettings = Settings<typeof talkFields>;
