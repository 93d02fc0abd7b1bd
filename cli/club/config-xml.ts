import iconv from 'iconv-lite';
import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { decodeText } from '../../nodes/base/text-encoding';

function codePageOf(file: Buffer): string {
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(file.toString('latin1', 0, 200))?.[1] ?? '';
  // Notepad saves as ANSI whatever the first line says.
  return iconv.encodingExists(declared) && !/^utf/i.test(declared) ? declared : 'windows-1252';
}

/** The keys and values under `<appSettings>`, as .NET reads them: keys in any letter case, and the last one wins. */
export function readAppSettings(file: Buffer, warn: (warning: string) => void): Record<string, string> {
  const xml = decodeText(file, () => codePageOf(file)).replace(/[\0\cZ]+$/, '');
  if (/<!ENTITY/i.test(xml.replace(/<!--[^]*?(?:-->|$)/g, '')))
    throw new Error('It defines entities (<!ENTITY …>), which are refused.');
  // The declaration is legal only at the very start, where a stray blank line easily gets before it.
  const body = xml.replace(/^(\s*)<\?xml[^>]*>/, '$1');
  const parser = new SaxesParser<{ xmlns: false }>();
  const values = new Map<string, string>();
  const open: string[] = [];
  let found = false;

  const take = ({ name, attributes }: SaxesTagPlain): void => {
    const attribute = (wanted: string): string | undefined =>
      Object.entries(attributes).find(([key]) => key.toLowerCase() === wanted)?.[1];
    const element = name.toLowerCase();
    const key = attribute('key')?.trim().toUpperCase();
    const value = attribute('value');
    const isInSettings = open.at(-1) === 'appsettings';
    open.push(element);
    if (element === 'appsettings') {
      found = true;
      const other = attribute('file') ?? attribute('configsource');
      if (other) warn(`The settings in ${other} are not read.`);
    }
    if (!isInSettings) return;
    if (element === 'clear') values.clear();
    else if (element === 'remove' && key) values.delete(key);
    else if (element !== 'add' || !key || value === undefined)
      throw new Error(`Line ${parser.line}: expected <add key="…" value="…" />.`);
    else {
      if (values.has(key)) warn(`${key} is set twice; line ${parser.line} counts.`);
      values.set(key, value);
    }
  };
  parser.on('opentag', take);
  parser.on('closetag', () => open.pop());
  parser.on('error', ({ message }) => {
    const bare = body.split('\n').findIndex((line) => /&(?!#?\w+;)/.test(line.replace(/<!--.*/, '')));
    if (bare >= 0 && bare < parser.line) throw new Error(`Line ${bare + 1}: an & must be written as &amp;.`);
    throw new Error(`Line ${parser.line}: this is not valid XML (${message.replace(/^\d+:\d+: |\.$/g, '')}).`);
  });
  parser.write(body).close();
  if (!found) throw new Error("It has no <appSettings>, so it is not AMB-Listener's config file.");
  return Object.fromEntries(values);
}
