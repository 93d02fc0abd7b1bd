import { posix } from 'node:path';
import { unzipSync } from 'fflate';
import { SaxesParser } from 'saxes';
import { decodeText } from '../../../base/text-encoding';
import { Problem } from '../../../base/texts';

const MAX_PACKED_BYTES = 2_000_000;
const MAX_UNPACKED_BYTES = 20_000_000;
const MAX_ENTRIES = 1000;

/** An XML element as it closes. Its name has no prefix. */
export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  /** The text that stands directly in it. */
  text: string;
  /** The names of the elements around it, the outermost first. */
  around: string[];
}

/** Some programs write the names of the parts with backslashes, with a leading slash, or in other letter case. */
const plainName = (name: string): string => name.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();

/** The XML files inside an .xlsx file. Each is unpacked when it is read, and never beyond the size that it states. */
export class WorkbookParts {
  private readonly sizes = new Map<string, { packed: number; unpacked: number }>();
  private packedSoFar = 0;
  private unpackedSoFar = 0;

  constructor(private readonly file: Buffer) {
    let entries = 0;
    const list = ({ name, size, originalSize }: { name: string; size: number; originalSize: number }): boolean => {
      entries++;
      if (entries > MAX_ENTRIES) throw tooLarge();
      const known = this.sizes.get(plainName(name)) ?? { packed: 0, unpacked: 0 };
      this.sizes.set(plainName(name), { packed: known.packed + size, unpacked: known.unpacked + originalSize });
      return false;
    };
    unzipSync(file, { filter: list });
  }

  /** Finds the part whose name ends like this, nearest to the root. */
  find(ending: string): string | undefined {
    const names = [...this.sizes.keys()].filter((name) => name === ending || name.endsWith(`/${ending}`));
    return names.sort((a, b) => a.length - b.length)[0];
  }

  /** Maps the ids of a part's relations to the parts that they lead to. The empty name is that of the whole file. */
  relationsOf(part: string): Map<string, { type: string; part: string }> {
    const folder = posix.dirname(part);
    const relations = new Map<string, { type: string; part: string }>();
    this.eachElement(posix.join(folder, '_rels', `${posix.basename(part)}.rels`), ({ attributes }) => {
      const { Id = '', Type = '', Target = '' } = attributes;
      const target = /^[/\\]/.test(Target) ? plainName(Target) : posix.join(folder, plainName(Target));
      relations.set(Id, { type: Type, part: target });
    });
    return relations;
  }

  /** A part that is not there has no elements. */
  eachElement(part: string | undefined, visit: (element: Element) => void): void {
    const bytes = part === undefined ? undefined : this.unpack(part);
    if (!bytes) return;
    const parser = new SaxesParser<{ xmlns: false }>();
    const around: string[] = [];
    let text = '';
    const take = (more: string): void => {
      text += more;
    };
    parser.on('opentag', ({ name }) => {
      around.push(name.slice(name.indexOf(':') + 1));
      text = '';
    });
    parser.on('text', take);
    parser.on('cdata', take);
    parser.on('closetag', ({ attributes }) => {
      visit({ name: around.pop() ?? '', attributes, text, around });
      text = '';
    });
    parser.write(decodeText(Buffer.from(bytes), () => 'windows-1252')).close();
  }

  private unpack(part: string): Uint8Array | undefined {
    const size = this.sizes.get(part);
    if (!size) return undefined;
    this.packedSoFar += size.packed;
    this.unpackedSoFar += size.unpacked;
    if (this.unpackedSoFar > MAX_UNPACKED_BYTES) throw tooLarge();
    if (this.packedSoFar > MAX_PACKED_BYTES)
      throw new Problem('roster.largeSheets', { megabytes: MAX_PACKED_BYTES / 1e6 });
    return Object.values(unzipSync(this.file, { filter: ({ name }) => plainName(name) === part }))[0];
  }
}

function tooLarge(): Problem {
  return new Problem('roster.largeWorkbook', { megabytes: MAX_UNPACKED_BYTES / 1e6 });
}
