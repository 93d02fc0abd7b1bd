import type { Language } from '../../base/language';
import { parseSeconds } from '../../base/seconds';
import { readField } from '../../base/settings';
import { Problem } from '../../base/texts';
import type { CommandHandlers, Setter } from '../../track/commands/handlers';
import type { Announcer } from './announcer';
import type { NameClips } from './name-clips';
import { type TalkSettings, talkFields } from './settings';
import type { Volume } from './volume';

export function readTime(seconds: string | number): number {
  // A number such as 0.1 + 0.2 is rounded to the microsecond first, so that no digit of it falls short.
  const timeMs = parseSeconds(typeof seconds === 'number' ? seconds.toFixed(6) : seconds);
  if (timeMs === null) throw new Problem('talk.notATime');
  return timeMs;
}

export interface TalkParts {
  announcer: Announcer;
  volume: Volume;
  names: NameClips;
  useLanguage: (language: Language) => void;
  set: Setter<TalkSettings>;
  changed: () => void;
}

export function talkCommands({ announcer, volume, names, useLanguage, set, changed }: TalkParts): CommandHandlers {
  const change: Setter<TalkSettings> = (property, value) => {
    const saved = set(property, value);
    changed();
    return saved;
  };
  const switchReadOut = async (enabled: boolean): Promise<string> => {
    announcer.enabled = enabled;
    await change('enabled', enabled);
    return `read-out ${enabled ? 'on' : 'off'}`;
  };

  return {
    talk: async (seconds) => {
      const problem = await announcer.say(readTime(seconds));
      if (problem) throw problem;
      return `spoke ${seconds}`;
    },
    sayname: async (name) => {
      const problem = await announcer.sayName(name);
      if (problem) throw problem;
      return `spoke ${name}`;
    },
    volume: async (typed) => {
      const percent = readField('volume', talkFields.volume, typed);
      const [control] = await Promise.all([volume.set(percent), change('volume', percent)]);
      return `volume ${percent} (${control ?? 'samples scaled'})`;
    },
    language: async (typed) => {
      const language = readField('language', talkFields.language, typed);
      useLanguage(language);
      await change('language', language);
      return `language ${language}`;
    },
    callclasses: async (typed) => {
      const classes = readField('classes', talkFields.classes, typed);
      await change('classes', classes);
      return `calling ${classes.join(', ') || 'every class'}`;
    },
    forget: async () => {
      await names.clear();
      return '';
    },
    enabletalk: () => switchReadOut(true),
    disabletalk: () => switchReadOut(false),
  };
}
