import { createHash } from 'node:crypto';
import { join } from 'node:path';
import * as v from 'valibot';
import { readText } from '../base/names';
import { pictureTypeOf } from '../base/picture';
import { Problem, type Text, text } from '../base/texts';
import { SnapshotFile } from '../storage/snapshot-file';
import { JournalWriter } from '../storage/writer';
import type { CommandHandlers } from './commands/handlers';

const lookSchema = v.object({ name: v.string(), colour: v.string() });
/** The picture is kept as text in a file like all others, so that it is in the backup. */
const logoSchema = v.object({ type: v.picklist(['image/png', 'image/jpeg', '']), base64: v.string() });
type Look = v.InferOutput<typeof lookSchema>;
type Logo = v.InferOutput<typeof logoSchema>;

/** The club's name, colour and logo, as a marshal has set them at the desk. Each is blank until then. */
export class ClubLook {
  look: Look = { name: '', colour: '' };
  logo: Logo = { type: '', base64: '' };
  /** It changes with the logo, and is blank while there is none. */
  logoVersion = '';
  /** Whether anybody has saved the name and colour, be it blank. */
  isSet = false;
  private readonly lookFile: SnapshotFile<Look>;
  private readonly logoFile: SnapshotFile<Logo>;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
    warn: (problem: Problem) => void,
  ) {
    this.lookFile = new SnapshotFile(writer, join(folder, 'club.jsonl'), 'club', lookSchema);
    this.logoFile = new SnapshotFile(writer, join(folder, 'logo.jsonl'), 'logo', logoSchema);
    writer.refuseIfUnreadable(() => {
      const saved = this.lookFile.read(warn);
      this.look = saved ?? this.look;
      this.isSet = saved !== undefined;
      this.showLogo(this.logoFile.read(warn) ?? this.logo);
    });
  }

  get commands(): CommandHandlers {
    return {
      club: async ({ name = this.look.name, colour = this.look.colour }) => {
        const before = this.look;
        const reply = await this.setLook({ name: readText(name), colour });
        return { reply, changed: ['club'], undo: () => this.setLook(before) };
      },
      logo: async ({ base64 }) => {
        const before = this.logo;
        const type = base64 === '' ? '' : pictureTypeOf(Buffer.from(base64, 'base64'));
        return { reply: await this.setLogo({ type, base64 }), changed: ['logo'], undo: () => this.setLogo(before) };
      },
    };
  }

  private async setLook(look: Look): Promise<Text> {
    this.lookFile.save(look);
    this.look = look;
    this.isSet = true;
    await this.writer.storedSoon();
    return text('did.club');
  }

  private async setLogo(logo: Logo): Promise<Text> {
    await this.logoFile.replace(logo);
    this.showLogo(logo);
    return text(logo.type === '' ? 'did.noLogo' : 'did.logo');
  }

  private showLogo(logo: Logo): void {
    this.logo = logo;
    this.logoVersion = logo.type && createHash('sha256').update(logo.base64).digest('hex').slice(0, 10);
  }
}
