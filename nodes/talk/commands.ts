import type { CommandHandlers } from '../shared/command';
import type { Language } from '../shared/language';
import { parseSeconds } from '../shared/seconds';
import { readField } from '../shared/settings';
import { Problem } from '../shared/texts';
import type { Announcer } from './announcer';
import { talkFields } from './settings';
import type { Volume } from './volume';

export function readTime(seconds: string | number): number {
  // A number such as 0.1 + 0.2 is rounded to the microsecond first, so that no digit of it falls short.
  const timeMs = parseSeconds(typeof seconds === 'number' ? seconds.toFixed(6) : seconds);
  if (timeMs === null) throw new Problem('talk.notATime');
  return timeMs;
}

export function talkCommands(
  announcer: Announcer,
  volume: Volume,
  useLanguage: (language: Language) => void,
  changed: () => void,
): CommandHandlers {
  const switchReadOut = (enabled: boolean): string => {
    announcer.enabled = enabled;
    changed();
    return `read-out ${enabled ? 'on' : 'off'}`;
  };
  return {
    talk: async (seconds) => {
      const problem = await announcer.say(readTime(seconds));
      if (problem) throw problem;
      return `spoke ${seconds}`;
    },
    volume: async (typed) => {
      const percent = readField('volume', talkFields.volume, typed);
      return `volume ${percent} (${(await volume.set(percent)) ?? 'samples scaled'})`;
    },
    language: (typed) => {
      const language = readField('language', talkFields.language, typed);
      useLanguage(language);
      changed();
      return `language ${language}`;
    },
    enabletalk: () => switchReadOut(true),
    disabletalk: () => switchReadOut(false),
  };
}
