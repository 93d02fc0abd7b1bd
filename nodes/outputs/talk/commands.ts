import type { Language } from '../../base/language';
import { parseSeconds } from '../../base/seconds';
import { oneLine, Problem, type Text, text } from '../../base/texts';
import { foldName } from '../../contract/names';
import type { CommandHandlers } from '../../track/commands/handlers';
import type { LiveSettings } from '../../track/commands/live-settings';
import type { Announcer } from './announcer';
import type { NameClips } from './name-clips';
import type { TalkSettings } from './settings';
import { listDevices } from './sound-check';
import { Speaker } from './speaker';

export function readTime(seconds: string | number): number {
  // A number such as 0.1 + 0.2 is rounded to the microsecond first, so that no digit of it falls short.
  const timeMs = parseSeconds(typeof seconds === 'number' ? seconds.toFixed(6) : seconds);
  if (timeMs === null) throw new Problem('talk.notATime');
  return timeMs;
}

const BEEP_REPLIES = { mixed: 'did.beepOn', beside: 'did.beepBeside', none: 'did.beepUnheard' } as const;

export interface TalkParts {
  announcer: Announcer;
  speaker: Speaker;
  names: NameClips;
  useLanguage: (language: Language) => void;
  settings: LiveSettings<TalkSettings>;
  changed: () => void;
}

export function talkCommands({
  announcer,
  speaker,
  names,
  useLanguage,
  settings,
  changed,
}: TalkParts): CommandHandlers {
  const set: typeof settings.set = (name, value) => {
    const saved = settings.set(name, value);
    changed();
    return saved;
  };
  const switchReadOut = async (isOn: boolean): Promise<Text> => {
    announcer.enabled = isOn;
    await set('enabled', isOn);
    return text(isOn ? 'did.readOutOn' : 'did.readOutOff');
  };
  const setVolume = async (percent: number): Promise<Text> => {
    const [control] = await Promise.all([speaker.volume.set(percent), set('volume', percent)]);
    return text('did.volume', { percent, control: control ?? text('talk.scaled') });
  };
  const setLanguage = async (language: Language): Promise<Text> => {
    useLanguage(language);
    await set('language', language);
    return text('did.language', { language });
  };
  const setClasses = async (classes: string[]): Promise<Text> => {
    await set('classes', classes);
    return classes.length > 0 ? text('did.callClasses', { classes: classes.join(', ') }) : text('did.callEveryClass');
  };

  const setBeep = async (isOn: boolean): Promise<Text> => {
    await Promise.all([set('beep', isOn), speaker.reconfigure()]);
    return text(isOn ? BEEP_REPLIES[speaker.beeps] : 'did.beepOff');
  };
  const setDevice = async (device: string): Promise<Text> => {
    await Promise.all([set('device', device), speaker.reconfigure()]);
    return text('did.device', { device: device || 'default' });
  };

  return {
    beep: ({ isOn }) => settings.change('beep', isOn, setBeep),
    device: async ({ name }) => {
      const known = new Set(['default', ...(await listDevices()).map((each) => each.name)]);
      if (!known.has(name))
        throw new Problem('talk.noSuchDevice', { name: oneLine(name, 80), known: [...known].join('; ') });
      return settings.change('device', name === 'default' ? '' : name, setDevice);
    },
    talk: async ({ timeMs }) => {
      const problem = await announcer.say(timeMs);
      if (problem) throw problem;
      return { reply: text('did.speak', { words: timeMs / 1000 }) };
    },
    sayname: async ({ name }) => {
      const problem = await announcer.sayName(name);
      if (problem) throw problem;
      return { reply: text('did.speak', { words: name }) };
    },
    volume: ({ percent }) => settings.change('volume', percent, setVolume),
    language: ({ language }) => settings.change('language', language, setLanguage),
    callclasses: ({ classes }) => settings.change('classes', classes, setClasses),
    enabletalk: () => settings.change('enabled', true, switchReadOut),
    disabletalk: () => settings.change('enabled', false, switchReadOut),
    renameclass: async ({ from, to }) => {
      const { classes } = settings.values;
      const renamed = classes.map((name) => (foldName(name) === foldName(from) ? to : name));
      const { changed: things, undo } = await settings.change('classes', renamed, setClasses);
      return { changed: things, undo };
    },
    forget: async () => {
      await names.clear();
      return {};
    },
  };
}
