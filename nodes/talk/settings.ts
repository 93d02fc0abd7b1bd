import { languageField } from '../shared/language';
import { type Settings, flag, line, whole } from '../shared/settings';

export const talkFields = {
  enabled: flag(true),
  language: languageField,
  volume: whole(80, 0, 100),
  device: line(),
  mixerControl: line('PCM'),
  mediaDir: line(),
};

export type TalkSettings = Settings<typeof talkFields>;
