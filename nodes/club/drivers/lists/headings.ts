// What other programs call their columns, in English, German, Japanese, French, Dutch, Italian and Spanish. A heading is
// matched by its letters alone, in lower case and without accents, so "PT No. 2", "PTNo2" and "pt_no" are one.

export const ROLES = [
  'transponder',
  'name',
  'firstName',
  'lastName',
  'spoken',
  'class',
  'carNumber',
  'member',
] as const;
export type Role = (typeof ROLES)[number];

/** `driver` is a surer word for the name. `number`, `section` and `team` serve if nothing better is there. `other` never does. */
export type Meaning = Exclude<Role, 'member'> | 'driver' | 'infix' | 'number' | 'section' | 'team' | 'other';

const any = (...words: string[]): string => `(?:${words.join('|')})`;
const whole = (pattern: string): RegExp => new RegExp(`^${pattern}$`, 'u');

const NUMBER = any(
  'n[or]?',
  'nbr',
  'num',
  'numm?er[on]?',
  'numbers?',
  'id',
  'code',
  'codice',
  'codigo',
  '番号',
  'ナンバー?',
);
const OF = any('de', 'du', 'del', 'di', 'der', 'des', 'van', 'dela', 'of', 'dl');
const WHICH = any(
  ...[
    'st',
    'nd',
    'rd',
    'th',
    'e',
    'er',
    'eme',
    'o',
    'a',
    'b',
    'ii',
    'first',
    'second',
    'third',
    'main',
    'primary',
    'secondary',
    'spare',
  ],
  ...[
    'backup',
    'alt',
    'alternat(?:e|ive)',
    'other',
    'extra',
    'personal',
    'own',
    'zweite?r?',
    'haupt',
    'ersatz',
    'reserve',
    'tweede',
  ],
  ...['deuxieme', 'secondo', 'segundo', '予備', '第', 'サブ', 'メイン', 'マイ'],
);
const DEVICE = any(
  'pt',
  'tx',
  'tr',
  'trx',
  'tp',
  'trsp',
  'trans',
  'transp',
  'tsp',
  'xpdr',
  'xpndr',
  'chips?',
  'puce',
  'tag',
  'rfid',
  'amb',
  'mylaps',
  'ambrc',
  'rc',
  'チップ',
  'タグ',
);
const PERSON = any(
  ...[
    'drivers?',
    'fahrer(?:in)?',
    'riders?',
    'pilot[aeio]?',
    'piloot',
    'racers?',
    'teilnehmer(?:in)?',
    'competitor',
    'entrant',
    'participante?',
  ],
  ...[
    'rijder',
    'coureur',
    'bestuurder',
    'deelnemer',
    'concurrent',
    'concorrente',
    'conducteur',
    'conductor',
    'corredor',
    'drv',
    '選手',
    'ドライバー?',
    'ライダー',
    '参加者',
  ],
);
const NAME = any('names?', 'naam', 'nom', 'nome', 'nombre', 'お?名前', 'なまえ');
const CLASS = any(
  'class(?:es?)?',
  'cls',
  'cl',
  'klassen?',
  'kl',
  'clase',
  'categor(?:y|ie|ia)',
  'cat',
  'kategorie',
  'kat',
  'division',
  'クラス',
  'カテゴリー?',
  '部門',
);

const CAR = any(
  'car',
  'kart',
  'race',
  'racing',
  'start',
  'bib',
  'plate',
  'auto',
  'wagen',
  'fahrzeug',
  'renn',
  'voiture',
  'coche',
  'course',
  'gara',
  'カー',
);
const CAR_NUMBER = whole(
  any(
    `${CAR}${NUMBER}?`,
    `${NUMBER}${OF}?${CAR}`,
    `${any('race', 'front', 'uci')}plate`,
    'dossard',
    'dorsal',
    'pettorale',
    'plaque',
    `ゼッケン${NUMBER}?`,
    '車番',
  ),
);

const NOT_A_NUMBER = /typ|tipo|model|batt|status|fee|gebuhr|price|preis|owner|count|anzahl|date|datum|種類|料/;
const OTHER =
  /brca|efra|roar|dmc|licen[sczt]|lizenz|memb|mitglied|^lid|socio|tessera|phone|^tel|mobil|handy|mail|club|verein|country|land|nation|pays|paese|pais|city|town|^ort|ville|zip|plz|post|addres|adres|birth|geb|^dob$|^age$|^alter$|date|datum|freq|crystal|quarz|sponsor|chassis|skill|grade|rank|note|comment|bemerk|paid|電話|所属|会員|住所|備考/;

const MEANINGS: [Meaning, RegExp][] = [
  ['transponder', /tran?s?pond|^x?ponder|ポンダ|発信[機器]/],
  ['transponder', whole(`${WHICH}?(?:${NUMBER}${OF}?)?${DEVICE}{1,2}${NUMBER}?${WHICH}?`)],
  [
    'spoken',
    whole(
      `${NAME}?${any('spoken(?:form|name|as)?', 'pronunciation', 'phonetic(?:name)?', 'say', 'aussprache', 'gesprochen(?:ername)?', 'ansage(?:name)?', 'sprechname', 'uitspraak', 'prononciation', 'pronuncia(?:cion)?')}`,
    ),
  ],
  [
    'spoken',
    /^(?:氏名|名前|選手名)?(?:(?:よみ|読み|ヨミ)(?:がな|かた|方|仮名|上げ|ガナ)?|ふりがな|フリガナ|かな|カナ)$/,
  ],
  [
    'firstName',
    whole(
      `${PERSON}?${any('first(?:name)?', 'fname', 'forename', 'given(?:name)?', 'christianname', 'vorname', 'vorn', 'prenom', 'voornaam', 'roepnaam', '名')}`,
    ),
  ],
  [
    'lastName',
    whole(
      `${PERSON}?${any('last(?:name)?', 'lname', 'surname', 'family(?:name)?', 'nachname', 'nachn', 'zuname', 'familienname', 'nomdefamille', 'achternaam', 'familienaam', 'cognome', '(?:primer)?apellidos?', '姓', '名字', '苗字')}`,
    ),
  ],
  ['infix', /^(?:tussenvoegsels?|tv)$/],
  ['name', whole(NAME)],
  [
    'class',
    whole(
      `(?:${any('car', 'race', 'racing', 'fahrzeug', 'renn', 'wertungs', 'entry', '参加')}|${NAME}${OF}?)?${WHICH}?${CLASS}(?:${NAME}|名)?${WHICH}?`,
    ),
  ],
  ['carNumber', CAR_NUMBER],
  ['section', whole(`${any('section', 'sektion', 'sectie', 'sezione', 'seccion')}(?:${NAME})?`)],
  ['number', whole(NUMBER)],
  [
    'team',
    /^(?:team(?:name)?|equipe|equipo|squadra|nick(?:name)?|spitzname|pseudo|alias|member|mitglied|チーム名?|ニックネーム)$/,
  ],
  ['other', OTHER],
];

const DRIVER = whole(
  any(
    `${PERSON}(?:full)?(?:${NAME}|名)?`,
    `${NAME}${OF}?${PERSON}`,
    ...[
      '(?:full|display|member|mitglieds?|vollstandiger|volledige)(?:name|naam)',
      'nomcomplet',
      'nom(?:br)?ecompleto',
      'nominativo',
      '氏名',
      'フルネーム',
    ],
    ...[
      'nom(?:et)?prenom',
      'prenom(?:et)?nom',
      'nomee?cognome',
      'cognomee?nome',
      'nombrey?apellidos?',
      'vor(?:name)?(?:und)?nachname',
      'namevorname',
    ],
  ),
);

const MEMBER = any(
  ...['memb(?:er(?:ship)?s?)?', 'mem', 'mitgl(?:ieds?|ieder)?', 'lid(?:maatschaps?)?', 'leden', 'membre', 'adherente?'],
  ...['soci[oa]', 'tesser(?:a|ato|amento)', 'licen[cs]e', 'licen(?:tie|za|cia)', 'lic', 'liz(?:enz)?', 'ausweis'],
  ...['会員証?', 'ライセンス', 'メンバー'],
);
const BODY = any('brca', 'efra', 'roar', 'dmc', 'dmsb', 'ifmar', 'jmrca', 'jaf', 'uci', 'ffvrc', 'nomac', 'msuk');
const ISSUER = any(BODY, 'club', 'vereins?', 'race', 'racing', 'competition', PERSON);
const MEMBER_NUMBER = whole(
  any(
    `(?:${NUMBER}(?:${OF}|d)?)?(?:${ISSUER}?${MEMBER}{1,2}${BODY}?|${BODY})${NUMBER}?`,
    `${PERSON}id`,
    `id${OF}?${PERSON}`,
    '登録番号',
  ),
);

function letters(text: string): string {
  return text
    .toLowerCase()
    .replace(/\p{Script=Latin}/gu, (letter) => letter.normalize('NFD').charAt(0))
    .replace(/\P{L}/gu, '');
}

const wordOf = (heading: string): string => letters(heading.normalize('NFKC').replace(/[([].*[)\]]/, ''));

/** A plain "ID" is none, since it may be the number of the row, and change when the list is sorted. */
export const isMemberHeading = (heading: string): boolean => MEMBER_NUMBER.test(wordOf(heading));

export function meaningOf(heading: string): Meaning | undefined {
  const plain = heading.normalize('NFKC');
  // A remark in brackets is left out, unless it says what the column is, as in 氏名（フリガナ）.
  const word = wordOf(heading);
  const withRemark = letters(plain);
  const find = (text: string): Meaning | undefined => MEANINGS.find(([, pattern]) => pattern.test(text))?.[0];
  if (word === '') return /^(#|№)$/.test(plain.trim()) ? 'carNumber' : undefined;
  if (find(withRemark) === 'spoken') return 'spoken';
  const meaning = DRIVER.test(word) ? 'driver' : find(word);
  return meaning === 'transponder' && NOT_A_NUMBER.test(word) ? 'other' : meaning;
}
