// Makes the clips in voices/. voices/README.md lists the Debian packages that this needs.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Language, LANGUAGES } from '../nodes/base/language';
import { BEEP_PEAK, sine, tidy } from '../nodes/outputs/talk/clip';
import { openJtalk, pico } from '../nodes/outputs/talk/engines';
import { standInsFor, WHOLE_MINUTE_CLIPS } from '../nodes/outputs/talk/phrase';
import { decodeWav, encodeWav } from '../nodes/outputs/talk/wav';

/** The clips `letter-a` to `letter-f` name the finals. */
function letters(spoken: string): Record<string, string> {
  return Object.fromEntries(spoken.split(' ').map((word, index) => [`letter-${'abcdef'[index]}`, word]));
}

const PHRASES: Record<Language, Record<string, string>> = {
  de: {
    comma: 'Komma',
    minutes: 'Minuten',
    'minutes-1': 'eine Minute',
    track: 'Bahnrekord',
    personal: 'Bestzeit',
    session: 'schnellste Runde',
    class: 'Klassenrekord',
    'class-session': 'Klassenbester',

    order: 'Startfolge',
    seconds: 'Sekunden',
    left: 'noch',
    leads: 'führt',
    flag: 'Zielflagge',
    finished: 'im Ziel',
    result: 'Ergebnis',
    place: 'Platz',
    'red-flag': 'Rote Flagge',
    provisional: 'vorläufig',

    'next-race': 'nächstes Rennen',
    round: 'Durchgang',
    heat: 'Gruppe',
    final: 'Finale',
    leg: 'Lauf',
    marshals: 'Streckenposten',
    rising: 'Aufsteiger',
    ...letters('Ah Beh Zeh Deh Eh Eff'),
  },
  en: {
    comma: 'point',
    minutes: 'minutes',
    'minutes-1': 'one minute',
    track: 'track record',
    personal: 'personal best',
    session: 'fastest lap',
    class: 'class record',
    'class-session': 'fastest in class',

    order: 'start order',
    seconds: 'seconds',
    left: 'to go',
    leads: 'takes the lead',
    flag: 'chequered flag',
    finished: 'has finished',
    result: 'the result',
    place: 'place',
    'red-flag': 'red flag',
    provisional: 'provisional',

    'next-race': 'next race',
    round: 'round',
    heat: 'heat',
    final: 'final',
    leg: 'leg',
    marshals: 'marshals',
    rising: 'moving up to the',
    ...letters('A. B. C. D. E. F.'),
  },
  // Japanese says "23 seconds, zero five", so the word for seconds stands where the others say "point".
  ja: {
    0: 'ゼロ',
    comma: 'びょう',
    minutes: 'ふん',
    track: 'コースレコード',
    personal: '自己ベスト',
    session: 'ファステスト',
    class: 'クラスレコード',
    'class-session': 'クラストップ',

    order: 'スタート順',
    seconds: 'びょう',
    left: 'のこり',
    leads: 'トップです',
    flag: 'チェッカー',
    finished: 'ゴール',
    result: '結果',
    place: 'イ',
    'red-flag': 'あかはた',
    provisional: '暫定',

    'next-race': 'つぎのレース',
    round: 'ラウンド',
    heat: 'ヒート',
    final: 'メイン',
    leg: 'レグ',
    marshals: 'マーシャル',
    rising: 'かちあがり',
    ...letters('エー ビー シー ディー イー エフ'),
  },
};

function script(language: Language): Record<string, string> {
  const words: Record<string, string> = {};
  for (let n = 0; n < 100; n++) words[n] = String(n);
  for (let n = 1; n <= WHOLE_MINUTE_CLIPS; n++) {
    words[`minutes-${n}`] = language === 'ja' ? `${n}分` : `${n} ${PHRASES[language].minutes}`;
  }
  return { ...words, ...PHRASES[language] };
}

const scratch = mkdtempSync(join(tmpdir(), 'amb-voices-'));
const file = join(scratch, 'word.wav');
for (const language of LANGUAGES) {
  mkdirSync(join('voices', language), { recursive: true });
  writeFileSync(join('voices', language, 'beep.wav'), encodeWav(sine(2000, 60, BEEP_PEAK)));
  for (const [name, words] of Object.entries(script(language))) {
    if (standInsFor(name, language)) continue;
    const run = pico(words, language, file) ?? openJtalk(words, language, file);
    if (!run) throw new Error(`No engine speaks ${language}`);
    execFileSync(run.program, run.args, { input: run.input });
    // -D: no dither, so that the same engines give the same bytes.
    const at16kHz = execFileSync('sox', ['-V1', '-D', file, '-r', '16000', '-t', 'wav', '-']);
    writeFileSync(join('voices', language, `${name}.wav`), encodeWav(tidy(decodeWav(at16kHz))));
  }
}
rmSync(scratch, { recursive: true });
