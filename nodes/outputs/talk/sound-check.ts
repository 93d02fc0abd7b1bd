import { Problem } from '../../base/texts';
import type { SoundDevice } from '../../contract/desk';
import { Composer } from './composer';
import { runProgram } from './program';
import type { TalkSettings } from './settings';
import { Speaker } from './speaker';
import { Voice } from './voice';
import { listControls } from './volume';

const TEST_TIME_MS = 23_050;
/** These need a format or a layout that a mono call does not have. `plughw:` is the same card, with conversion. */
const UNSUITABLE = /^(null$|(hw|dmix|dsnoop|front|surround\d+|iec958|hdmi|usbstream)(:|$))/;

/** ALSA lists its installed plugins whether or not a loudspeaker is behind them. */
const PLUGINS = ['lavrate', 'samplerate', 'speexrate', 'speex', 'upmix', 'vdownmix', 'a52', 'jack', 'oss'];

/** A Pi's HDMI takes only frames that `plughw:` cannot make. It is listed as `sysdefault:` too, which can. */
const PLUG_TO_HDMI = /^plughw:CARD=vc4hdmi/;

export interface SoundHardware {
  devices: SoundDevice[];
  controls: string[];
}

/** The list is empty where there is no ALSA. */
export async function listDevices(): Promise<SoundDevice[]> {
  const { signal } = new AbortController();
  const listing = await runProgram('aplay', ['-L'], { timeoutMs: 5000, signal }).catch(() => '');
  return [...listing.matchAll(/^(\S+)(?:\n +(.*))?/gm)]
    .map(([, name = '', description = '']) => ({ name, description }))
    .filter(({ name }) => !UNSUITABLE.test(name) && !PLUG_TO_HDMI.test(name));
}

/** The devices that a screen offers. */
export async function listOutputs(): Promise<SoundDevice[]> {
  return (await listDevices()).filter(({ name }) => !PLUGINS.includes(name));
}

/** ALSA's devices, and the mixer controls of one of them. */
export async function findSoundHardware(device: string): Promise<SoundHardware> {
  const devices = await listOutputs();
  const known = devices.some(({ name }) => name === device) ? device : '';
  return { devices, controls: await listControls(known, new AbortController().signal) };
}

/** Speaks a time with settings that need not be deployed yet. Throws what goes wrong. */
async function speakTest(settings: TalkSettings): Promise<void> {
  if (settings.player === 'none') throw new Problem('talk.noPlayer');
  const voice = new Voice(settings.language, settings.mediaDir, (problem) => {
    throw problem;
  });
  const composer = new Composer(voice, settings, { find: () => undefined, prepare: () => undefined });
  const speaker = new Speaker({ ...settings, beep: false });
  try {
    await speaker.volume.set(settings.volume);
    await speaker.play(composer.time(TEST_TIME_MS, speaker.gain).sound, new AbortController().signal);
  } finally {
    await speaker.close();
  }
}

/** Most of ALSA's devices take one player at a time, so the speakers that are running let theirs go for the test. */
export async function playTestSound(settings: TalkSettings, running: Speaker[]): Promise<void> {
  const [speaker, ...others] = running.filter(({ beeps }) => beeps === 'mixed');
  if (!speaker) return speakTest(settings);
  let test: Promise<void> | undefined;
  await speaker.reconfigure(() => (test = playTestSound(settings, others)));
  return test;
}
