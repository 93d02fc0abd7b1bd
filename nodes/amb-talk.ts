import type { NodeAPI } from 'node-red';
import type { Language } from './base/language';
import { checkPayload } from './base/messages';
import { RACE_TOPIC, raceEventSchema } from './base/race-events';
import { readFields } from './base/settings';
import { type Problem, text } from './base/texts';
import { Announcer } from './outputs/talk/announcer';
import { Beeper } from './outputs/talk/beeper';
import { readTime, talkCommands } from './outputs/talk/commands';
import { Composer } from './outputs/talk/composer';
import { readLapCall } from './outputs/talk/lap-call';
import { NameClips } from './outputs/talk/name-clips';
import { talkFields, type TalkSettings } from './outputs/talk/settings';
import { findSoundHardware, playTestSound } from './outputs/talk/sound-check';
import { Speaker } from './outputs/talk/speaker';
import { Voice } from './outputs/talk/voice';
import { encodeWav } from './outputs/talk/wav';
import { type Adapter, userPath } from './runtime/adapter';
import { addInForceRoutes, addTestRoute } from './runtime/dialog-route';
import { register } from './runtime/register';
import { SPEAKER_HEALTH } from './track/health';

const AUDIO = 0;
const REPORTS = 1;
const REPLIES = 2;
/** With the beep on, all sound is played at the rate of the voice, or at least at this one. */
const LOWEST_RATE = 16_000;

const speakers = new Set<Speaker>();

function readSettings(RED: NodeAPI, config: object): TalkSettings {
  const settings = readFields(talkFields, config);
  return { ...settings, mediaDir: userPath(RED, settings.mediaDir) };
}

function start(adapter: Adapter, settings: TalkSettings): void {
  const live = adapter.liveSettings(settings, ['enabled', 'beep', 'language', 'volume', 'classes']);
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
  const playerIs = (problem: Problem | null): void => {
    if (!problem) adapter.recover(text('talk.back'));
    trouble.player = problem ?? undefined;
    show();
  };
  const speaker = new Speaker(settings, process.platform, {
    rate: () => Math.max(LOWEST_RATE, composer.voice.word('1').rate),
    troubled: playerIs,
  });
  speakers.add(speaker);
  const beeper = new Beeper(composer, speaker);
  const announcer: Announcer = new Announcer(settings, composer, speaker, {
    sound: (sound) => adapter.send(AUDIO, { topic: 'audio', payload: encodeWav(sound) }),
    report: ({ outcome, ...payload }) => {
      counts[outcome]++;
      adapter.send(REPORTS, { topic: outcome, payload });
      if (outcome === 'spoken') playerIs(null);
      else show();
    },
    failed: playerIs,
  });
  void speaker.volume.set(settings.volume);
  show();

  adapter.fill(SPEAKER_HEALTH, () => {
    const { enabled, beep, device, language, volume, classes } = settings;
    const cause = trouble.player ?? null;
    return { ok: !cause, cause, hasSpoken: counts.spoken > 0, enabled, beep, device, language, volume, classes };
  });
  const useLanguage = (language: Language): void => {
    composer.voice = voice(language);
  };
  live.apply = (): void => {
    announcer.enabled = settings.enabled;
    useLanguage(settings.language);
    void speaker.volume.set(settings.volume);
    void speaker.reconfigure();
    show();
    adapter.changed();
  };
  adapter.onCommand(REPLIES, talkCommands({ announcer, speaker, names, useLanguage, settings: live, changed: show }));
  const gotLap = adapter.expect('laps');
  adapter.onInput((msg) => {
    const { topic, payload } = msg;
    const beeps = settings.beep && !announcer.isStarting;
    if (topic === 'stop' || payload === 'stop') return announcer.stop();
    if (topic === 'no-lap') return beeps ? beeper.noLap(msg.reason, payload) : undefined;
    if (typeof payload === 'number' || typeof payload === 'string') return announcer.addTime(readTime(payload));
    if (topic === RACE_TOPIC) {
      // A club may want only its races called.
      gotLap();
      const isLate = (payload as { late?: unknown } | undefined)?.late === true;
      announcer.addRaceEvent(checkPayload(raceEventSchema, payload, 'race event'), isLate);
      return announcer.isStarting ? speaker.hush() : undefined;
    }
    const lap = readLapCall(
      payload,
      { spoken: msg.spoken, driverClass: msg.driverClass, call: msg.call },
      msg._amb?.heldMs,
    );
    gotLap();
    if (beeps) beeper.lap(lap, 'best' in (payload as object));
    return announcer.addLap(lap);
  });
  adapter.onClose(() => {
    speakers.delete(speaker);
    return speaker.close();
  });
  adapter.onClose(() => names.close());
  adapter.onClose(() => announcer.close());
}

export = (RED: NodeAPI): void => {
  register(RED, 'amb-talk', (adapter, config) => start(adapter, readSettings(RED, config)));
  addInForceRoutes(RED, 'amb-talk');
  addTestRoute(RED, 'amb-talk', async (values) => {
    await playTestSound(readSettings(RED, values), [...speakers]);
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
