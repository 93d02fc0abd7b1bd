import type { Language } from '../../base/language';
import { POWERSHELL, powerShellArgs } from './powershell';

/** How to make a speech engine write some words to a WAV file. */
export interface EngineRun {
  program: string;
  args: string[];
  input?: string;
}

export type Engine = (words: string, language: Language, file: string) => EngineRun | null;

/** espeak-ng 1.50 to 1.52 drop the last byte of their input. */
const asLine = (words: string): string => `${words}\n`;

// Debian's packages put the dictionary and the voice here.
const JTALK_DICTIONARY = '/var/lib/mecab/dic/open-jtalk/naist-jdic';
const JTALK_VOICE = '/usr/share/hts-voice/nitech-jp-atr503-m001/nitech_jp_atr503_m001.htsvoice';

// Pico distorts at its default level. The markup also keeps the words from being read as an option.
export const pico: Engine = (words, language, file) =>
  language === 'ja'
    ? null
    : {
        program: 'pico2wave',
        args: [
          '-l',
          language === 'de' ? 'de-DE' : 'en-GB',
          '-w',
          file,
          `<volume level="70"><speed level="125">${words}</speed></volume>`,
        ],
      };

export const openJtalk: Engine = (words, language, file) =>
  language === 'ja'
    ? {
        program: 'open_jtalk',
        args: ['-x', JTALK_DICTIONARY, '-m', JTALK_VOICE, '-r', '1.25', '-g', '-6', '-ow', file],
        input: asLine(words),
      }
    : null;

// espeak-ng reads kana, but not kanji or Japanese digits.
const espeak: Engine = (words, language, file) =>
  language === 'ja' && /[\p{Script=Han}\d]/u.test(words)
    ? null
    : {
        program: 'espeak-ng',
        args: ['-v', language, '-s', '190', '-b', '1', '-w', file, '--stdin'],
        input: asLine(words),
      };

const MAC_VOICES: Record<Language, string> = { de: 'Anna', en: 'Samantha', ja: 'Kyoko' };

const macSay: Engine = (words, language, file) => ({
  program: 'say',
  args: ['-v', MAC_VOICES[language], '-o', file, '--file-format=WAVE', '--data-format=LEI16@22050', '-f', '-'],
  input: asLine(words),
});

/** Its input is three lines of base64, which no console code page can spoil: the language, the file and the words. */
const SPEAK_TO_FILE = `
$ErrorActionPreference = 'Stop'
$language, $file, $words = 1..3 | ForEach-Object {
  [Text.Encoding]::UTF8.GetString([Convert]::FromBase64String([Console]::In.ReadLine()))
}
Add-Type -AssemblyName System.Speech
$speech = New-Object System.Speech.Synthesis.SpeechSynthesizer
$voice = $speech.GetInstalledVoices() | Where-Object { $_.VoiceInfo.Culture.TwoLetterISOLanguageName -eq $language } |
  Select-Object -First 1
if ($voice) { $speech.SelectVoice($voice.VoiceInfo.Name) }
$speech.SetOutputToWaveFile($file)
$speech.Speak([string]$words)
$speech.Dispose()`;

const windowsSpeech: Engine = (words, language, file) => ({
  program: POWERSHELL,
  args: powerShellArgs(SPEAK_TO_FILE),
  input: [language, file, words].map((line) => `${Buffer.from(line).toString('base64')}\n`).join(''),
});

/** Lists a platform's engines in the order in which they are tried. */
export function enginesFor(platform: NodeJS.Platform): Engine[] {
  if (platform === 'win32') return [windowsSpeech, espeak];
  return platform === 'darwin' ? [macSay, espeak] : [pico, openJtalk, espeak];
}

/** Letters, digits and apostrophes alone. Every engine's options, markup and commands need some other sign. */
export function plainWords(name: string): string {
  return name
    .normalize('NFKC')
    .replace(/[^\p{L}\p{M}\p{N}']+/gu, ' ')
    .trim();
}
