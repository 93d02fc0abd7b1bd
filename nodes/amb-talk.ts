import type { NodeAPI } from 'node-red';
import { register } from './red/adapter';
import type { Language } from './shared/language';
import { checkPayload, lapSchema } from './shared/messages';
import { parseSeconds } from './shared/seconds';
import { readField, readFields } from './shared/settings';
import { Problem, text } from './shared/texts';
import { Announcer } from './talk/announcer';
import { Aplay } from './talk/aplay';
import { talkFields } from './talk/settings';
import { Voice } from './talk/voice';
import { Volume } from './talk/volume';

const REPLIES = 2;

export = (RED: NodeAPI): void =>
  register(RED, 'amb-talk', (adapter, config) => {
    const settings = readFields(talkFields, config);
    const voice = (language: Language): Voice =>
      new Voice(language, adapter.path(settings.mediaDir), (problem) => adapter.fail(problem));
    const volume = new Volume({ device: settings.device, control: settings.mixerControl });
    const announcer = new Announcer(voice(settings.language), new Aplay(settings.device), volume, (problem) =>
      problem
        ? adapter.status('red', problem)
        : adapter.status('green', text('talk.ready', { language: announcer.voice.language })),
    );
    void volume.set(settings.volume);
    adapter.status('green', text('talk.ready', { language: settings.language }));
    const timeOf = (seconds: string): number => {
      const timeMs = parseSeconds(seconds);
      if (timeMs === null) throw new Problem('talk.notATime');
      return timeMs;
    };

    adapter.onCommand(REPLIES, {
      talk: async (seconds) => {
        const problem = await (announcer.say(timeOf(seconds)) ?? new Problem('talk.busy'));
        if (problem) throw problem;
        return `spoke ${seconds}`;
      },
      volume: async (percent) =>
        `volume ${percent} (${(await volume.set(readField('volume', talkFields.volume, percent))) ?? 'samples scaled'})`,
      enabletalk: () => {
        settings.enabled = true;
        return 'read-out on';
      },
      disabletalk: () => {
        settings.enabled = false;
        return 'read-out off';
      },
      language: (name) =>
        `language ${(announcer.voice = voice(readField('language', talkFields.language, name))).language}`,
    });
    adapter.onInput(({ payload }) => {
      const timeMs =
        typeof payload === 'number' || typeof payload === 'string'
          ? timeOf(String(payload))
          : checkPayload(lapSchema, payload, 'lap').lapTimeMs;
      if (settings.enabled) void announcer.say(timeMs);
    });
    adapter.onClose(() => announcer.close());
  });
