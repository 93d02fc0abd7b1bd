import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readFields } from '../../../nodes/base/settings';
import { durationMs } from '../../../nodes/outputs/talk/clip';
import { NameClips } from '../../../nodes/outputs/talk/name-clips';
import { talkFields } from '../../../nodes/outputs/talk/settings';
import { findSoundHardware, playTestSound } from '../../../nodes/outputs/talk/sound-check';
import { Speaker } from '../../../nodes/outputs/talk/speaker';
import { encodeWav } from '../../../nodes/outputs/talk/wav';
import { fakeClock, onCleanup, scratchFolder } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { needs } from '../../support/needs';
import { standIns } from '../../support/sound';

const sound = (...samples) => ({ rate: 16_000, samples: Int16Array.from(samples) });
const notesIn = (folder) =>
  existsSync(join(folder, 'notes'))
    ? readFileSync(join(folder, 'notes'), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
    : [];
const NOTE = `const note = (value) => fs.appendFileSync(folder + '/notes', JSON.stringify(value) + '\\n');`;

function speakerOn(platform, config = {}) {
  const speaker = new Speaker(readFields(talkFields, config), platform);
  onCleanup(() => speaker.close());
  return { speaker, play: (clip) => speaker.play(clip, new AbortController().signal) };
}

describe('players, against stand-ins', () => {
  it('hands afplay a WAV file on macOS, and removes it', async () => {
    const folder = standIns({ afplay: `${NOTE} note([args, fs.readFileSync(args[0], 'base64')]);` }, { only: true });
    await speakerOn('darwin').play(sound(1, 2));
    const [[args, content]] = notesIn(folder);
    assert.deepEqual(
      [args.length, existsSync(args[0]), content],
      [1, false, encodeWav(sound(1, 2)).toString('base64')],
    );
  });

  it('keeps one PowerShell on Windows, and starts another only when it has hung', async () => {
    const clock = fakeClock();
    // The number of samples says what to do: 2 fails, and 3 hangs.
    const script = `${NOTE} console.log('ready\\r');
      require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
        note({ pid: process.pid, line, script: Buffer.from(args.at(-1), 'base64').toString('utf16le') });
        const samples = (Buffer.from(line, 'base64').length - 44) / 2;
        if (samples < 3) console.log(samples === 1 ? 'done\\r' : 'failed No wave device\\r');
      });`;
    const folder = standIns({ 'powershell.exe': script }, { only: true });
    const { play, speaker } = speakerOn('win32');
    await play(sound(7));
    await assert.rejects(play(sound(1, 2)), /powershell.exe failed: No wave device/);
    const hanging = play(sound(1, 2, 3));
    await eventually(() => notesIn(folder).length === 3);
    clock.tick(3001);
    await assert.rejects(hanging, /hung/);
    await play(sound(8));
    await speaker.close();

    const notes = notesIn(folder);
    assert.deepEqual(
      notes.map(({ pid }) => pid === notes[0].pid),
      [true, true, true, false],
    );
    assert.equal(notes[0].line, encodeWav(sound(7)).toString('base64'));
    assert.match(notes[0].script, /System\.Media\.SoundPlayer/);
    assert.throws(() => process.kill(notes[3].pid, 0), /ESRCH/);
  });

  it('leaves no PowerShell behind on Windows', async () => {
    standIns({ 'powershell.exe': `console.log('ready'); process.stdin.resume();` }, { only: true });
    const children = () => readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, 'utf8').split(' ');
    const before = children();
    const { speaker } = speakerOn('win32', { beep: true });
    await speaker.reconfigure();
    await speaker.close();
    await speaker.reconfigure();
    assert.deepEqual([speaker.beeps, children().filter((pid) => !before.includes(pid))], ['beside', []]);
  });

  it('lets the device go for a test of the sound, while the beep holds it', async () => {
    const script = `const lock = folder + '/lock';
      if (fs.existsSync(lock)) { console.error('aplay: audio open error: Device or resource busy'); process.exit(1); }
      fs.writeFileSync(lock, '');
      process.stdin.resume().on('end', () => fs.rmSync(lock));`;
    const folder = standIns({ aplay: script }, { only: true });
    const { speaker } = speakerOn('linux', { beep: true });
    speaker.beep(sound(1, 2));
    await eventually(() => existsSync(join(folder, 'lock')));
    const settings = readFields(talkFields, {});
    await assert.rejects(playTestSound(settings, []), /is busy/);
    await playTestSound(settings, [speaker]);
  });

  it('names a missing PowerShell', async () => {
    standIns({}, { only: true });
    await assert.rejects(speakerOn('win32').play(sound(1)), /powershell.exe was not found/);
  });

  it("sets the volume on the chosen device's card, and trusts no NaN", async () => {
    const script = `${NOTE} note(args.join(' '));
      console.log(args.includes('scontrols') ? "Simple mixer control 'Mic',0\\nSimple mixer control 'Headphone',0" : args.includes('PCM') ? '[NaN%]' : '[40%]');`;
    const folder = standIns({ amixer: script }, { only: true });
    assert.equal(
      await speakerOn('linux', { device: 'plughw:CARD=Headphones,DEV=0' }).speaker.volume.set(40),
      'Headphone',
    );
    assert.equal(notesIn(folder).at(-1), '-c Headphones -M -- sset Headphone 40% unmute');
  });

  it('lists the devices that can play a call', async () => {
    const listing =
      'null\n    Discard\nlavrate\n    Rate Converter\nupmix\n    Plugin\nhw:CARD=H,DEV=0\n    Jack\n    Direct\nplughw:CARD=H,DEV=0\n    Jack\n    Converted\n';
    standIns(
      { aplay: `console.log(${JSON.stringify(listing)})`, amixer: `console.log("Simple mixer control 'PCM',0")` },
      { only: true },
    );
    assert.deepEqual(await findSoundHardware(''), {
      devices: [{ name: 'plughw:CARD=H,DEV=0', description: 'Jack' }],
      controls: ['PCM'],
    });
  });
});

async function synthesise(names, { platform = 'linux', folder = scratchFolder(), language = 'de' } = {}) {
  const clips = new NameClips(folder, platform);
  for (const name of [...names, ...names]) clips.prepare(name, language);
  await clips.idle();
  return names.map((name) => clips.find(name, language));
}

const HOSTILE = {
  '--help': 'help',
  '$(id)': 'id',
  '<volume level="0">': 'volume level 0',
  '[[volm 0]] `x`; -w /tmp/y': 'volm 0 x w tmp y',
};

describe('names, against stand-in engines', () => {
  const writes = (file) => `${NOTE} const input = fs.readFileSync(0, 'utf8'); note({ args, input });
    fs.copyFileSync(${JSON.stringify(join(__dirname, '../../../voices/en/77.wav'))}, ${file});`;
  const fromBase64 = (line) => Buffer.from(line, 'base64').toString();

  for (const [program, platform, file, wordsOf] of [
    [
      'pico2wave',
      'linux',
      'args[3]',
      ({ args }) => /^<volume level="70"><speed level="125">(.*)<\/speed><\/volume>$/.exec(args[4])[1],
    ],
    ['espeak-ng', 'linux', 'args.at(-2)', ({ input }) => input],
    ['say', 'darwin', 'args[3]', ({ input }) => input],
    [
      'powershell.exe',
      'win32',
      `Buffer.from(input.split('\\n')[1], 'base64').toString()`,
      ({ input }) => fromBase64(input.split('\n')[2]),
    ],
  ]) {
    it(`reach ${program} as plain words, once each, even over a restart`, async () => {
      const notes = standIns({ [program]: writes(file) }, { only: true });
      const folder = scratchFolder();
      for (let run = 0; run < 2; run++)
        assert.ok((await synthesise(Object.keys(HOSTILE), { platform, folder })).every(Boolean));
      assert.deepEqual(
        notesIn(notes).map((note) => wordsOf(note).trimEnd()),
        Object.values(HOSTILE),
      );
      assert.equal(readdirSync(folder).length, 4);
    });
  }

  it('go to open_jtalk if they are Japanese, whatever the language', async () => {
    const notes = standIns({ open_jtalk: writes('args.at(-1)'), pico2wave: 'process.exit(1)' }, { only: true });
    const [japanese, latin] = await synthesise(['赤い彗星', 'Blitz']);
    assert.deepEqual(
      [Boolean(japanese), latin, notesIn(notes).map(({ input }) => input)],
      [true, undefined, ['赤い彗星\n']],
    );
  });
});

describe('names, with a real engine', () => {
  needs('espeak-ng');

  it('are spoken aloud, hostile or not', async () => {
    for (const clip of await synthesise(['Grüner Blitz', 'あかいすいせい', ...Object.keys(HOSTILE)])) {
      assert.ok(durationMs(clip) > 150 && clip.samples.some((sample) => Math.abs(sample) > 20_000));
    }
  });
});
