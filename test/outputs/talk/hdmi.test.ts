import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Aplay } from '../../../nodes/outputs/talk/aplay';
import { enginesFor } from '../../../nodes/outputs/talk/engines';
import { findSoundHardware } from '../../../nodes/outputs/talk/sound-check';
import { scratchFolder, setEnv } from '../../support/cleanup';
import { needs } from '../../support/needs';
import { standIns } from '../../support/sound';

describe('sound through HDMI', () => {
  needs('aplay');

  it('names the sample format as the cause, and the device that works', async () => {
    const config = join(scratchFolder(), 'alsa.conf');
    // Like a Pi's HDMI, this takes IEC958 subframes only.
    writeFileSync(
      config,
      'pcm.plughw { @args [ CARD ] @args.CARD.type string type iec958 slave { pcm { type null } format S16_LE } }',
    );
    setEnv('ALSA_CONFIG_PATH', config);
    const sound = { rate: 16_000, samples: new Int16Array(160) };
    await assert.rejects(
      new Aplay('plughw:CARD=vc4hdmi1').play(sound, new AbortController().signal),
      /does not take the format of the calls.* Choose sysdefault:CARD=vc4hdmi1 under Desk → Speaker/,
    );
  });

  it('is offered in the dialog by the name that works', async () => {
    const names = [
      'hw:CARD=vc4hdmi0,DEV=0',
      'plughw:CARD=vc4hdmi0,DEV=0',
      'sysdefault:CARD=vc4hdmi0',
      'plughw:CARD=Headphones,DEV=0',
    ];
    standIns({ aplay: `console.log(${JSON.stringify(names.join('\n'))})`, amixer: '' });
    assert.deepEqual(
      (await findSoundHardware('')).devices.map(({ name }) => name),
      names.slice(2),
    );
  });
});

describe('a speech engine that reads its input', () => {
  it('gets a whole line, since some drop the last byte', () => {
    const inputs = ['linux', 'darwin'].flatMap((platform) =>
      enginesFor(platform).flatMap((engine) => engine('あか', 'ja', 'x.wav')?.input ?? []),
    );
    assert.deepEqual(inputs, Array(4).fill('あか\n'));
  });
});
