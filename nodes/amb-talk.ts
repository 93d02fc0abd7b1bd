import type { NodeAPI } from 'node-red';
import type { Language } from './base/language';
import { checkPayload } from './base/messages';
import { RACE_TOPIC, raceEventSchema } from './base/race-events';
import { readFields } from './base/settings';
import { type Problem, text } from './base/texts';
import { Announcer } from './outputs/talk/announcer';
import { readTime, talkCommands } from './outputs/talk/commands';
import { Composer } from './outputs/talk/composer';
import { readLapCall } from './outputs/talk/lap-call';
import { NameClips } from './outputs/talk/name-clips';
import { type TalkSettings, talkFields } from './outputs/talk/settings';
import { findSoundHardware, playTestSound } from './outputs/talk/sound-check';
import { Speaker } from './outputs/talk/speaker';
import { Voice } from './outputs/talk/voice';
import { encodeWav } from './outputs/talk/wav';
import { type Adapter, register, userPath } from './runtime/adapter';
import { addTestRoute } from './runtime/dialog-route';
import { SPEAKER_HEALTH } from './track/health';

const AUDIO = 0;
const REPORTS = 1;
const REPLIES = 2;

function readSettings(RED: NodeAPI, config: object): TalkSettings {
  const settings = readFields(talkFields, config);
  return { ...settings, mediaDir: userPath(RED, settings.mediaDir) };
}

function start(adapter: Adapter, settings: TalkSettings): void {
  const live = adapter.liveSettings(settings);
  const counts = { spoken: 0, dropped: 0 };
  const trouble: { player?: Problem; clip?: Problem } = {};
  const show = (): void => {
    if (trouble.player) return adapter.fail(trouble.player);
    if (trouble.clip) return adapter.status('yellow', trouble.clip);
    const state = text(announcer.enabled ? 'talk.ready' : 'talk.off', { language: composer.voice.language, ...counts });
    adapter.progress(state, announcer.enabled ? 'green' : 'grey');
  };
  const voice = (language: Language): Voice => {
    // A new voice reads the user's clips afresh.
    trouble.clip = undefined;
    return new Voice(language, settings.mediaDir, (problem) => {
      trouble.clip = problem;
      adapter.log('error', problem);
    });
  };

  const names = new NameClips(userPath(adapter.RED, 'amb-timing', 'spoken-names'));
  const composer = new Composer(voice(settings.language), settings, names);
  const speaker = new Speaker(settings);
  const announcer: Announcer = new Announcer(settings, composer, speaker, {
    sound: (sound) => adapter.send(AUDIO, { topic: 'audio', payload: encodeWav(sound) }),
    report: ({ outcome, ...payload }) => {
      counts[outcome]++;
      if (outcome === 'spoken') {
        adapter.recover(text('talk.back'));
        trouble.player = undefined;
      }
      adapter.send(REPORTS, { topic: outcome, payload });
      show();
    },
    failed: (problem) => {
      trouble.player = problem;
      show();
    },
  });
  void speaker.volume.set(settings.volume);
  show();

  adapter.fill(SPEAKER_HEALTH, () => {
    const { enabled, language, volume, classes } = settings;
    const cause = trouble.player ?? null;
    return { ok: !cause, cause, hasSpoken: counts.spoken > 0, enabled, language, volume, classes };
  });
  const useLanguage = (language: Language): void => {
    composer.voice = voice(language);
  };
  adapter.onCommand(
    REPLIES,
    talkCommands({ announcer, volume: speaker.volume, names, useLanguage, settings: live, changed: show }),
  );
  adapter.onInput((msg) => {
    const { topic, payload } = msg;
    if (topic === 'stop' || payload === 'stop') announcer.stop();
    else if (topic === RACE_TOPIC)
      announcer.addRaceEvent(
        checkPayload(raceEventSchema, payload, 'race event'),
        (payload as { late?: unknown }).late === true,
      );
    else if (typeof payload === 'number' || typeof payload === 'string') announcer.addTime(readTime(payload));
    else
      announcer.addLap(
        readLapCall(payload, { spoken: msg.spoken, driverClass: msg.driverClass, call: msg.call }, msg._amb?.heldMs),
      );
  });
  adapter.onClose(() => speaker.close());
  adapter.onClose(() => names.close());
  adapter.onClose(() => announcer.close());
}

export = (RED: NodeAPI): void => {
  register(RED, 'amb-talk', (adapter, config) => start(adapter, readSettings(RED, config)));
  addTestRoute(RED, 'amb-talk', async (values) => {
    await playTestSound(readSettings(RED, values));
    return { message: text('test.played') };
  });
  RED.httpAdmin.get(
    '/amb-timing/amb-talk/hardware',
    RED.auth.needsPermission('amb-talk.read'),
    ({ query }, response) => {
      void findSoundHardware(typeof query.device === 'string' ? query.device : '').then((found) =>
        response.json(found),
      );
    },
  );
};
