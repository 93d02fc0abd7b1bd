import type { Language } from '../shared/language';

/** How to make a speech engine write some words to a WAV file. */
export interface EngineRun {
  program: string;
  args: string[];
  input?: string;
}

export type Engine = (words: string, language: Language, file: string) => EngineRun | null;

// Where Debian's packages put them.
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
        input: words,
      }
    : null;
