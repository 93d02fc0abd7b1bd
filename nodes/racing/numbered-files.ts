import { join } from 'node:path';
import { listFolder } from '../base/user-file';
import type { Journal } from '../storage/journal';

/** The files of one kind in the folder of races, such as `race-000001.jsonl` and those after it. */
export class NumberedFiles {
  /** They are in rising order. */
  ids: number[] = [];

  constructor(
    private readonly folder: string,
    private readonly kind: string,
  ) {}

  /** It is 0 while there is none. */
  get lastId(): number {
    return this.ids.at(-1) ?? 0;
  }

  scan(): void {
    const pattern = new RegExp(`^${this.kind}-(\\d{1,9})\\.jsonl$`);
    const numbers = listFolder(this.folder).flatMap((name) => pattern.exec(name)?.[1] ?? []);
    this.ids = numbers.map(Number).sort((a, b) => a - b);
  }

  journal(id: number): Journal {
    const name = `${this.kind}-${String(id).padStart(6, '0')}.jsonl`;
    return { path: join(this.folder, name), header: { kind: this.kind } };
  }
}
