import { text } from '../base/texts';
import type { JournalWriter } from '../storage/writer';
import { isSimulated, simulatedFolder } from '../track/simulation';
import { STORED_FILES } from '../track/stored-files';
import { type Adapter, userPath } from './adapter';
import type { Message } from './message';

/** A deploy that changes the source may leave a few messages of the old one, which are no mistake. */
const LEFT_OVER_MS = 1000;

/** Where a node stores what its track times. Simulated cars have a folder of their own, which is in no backup. */
export class StoragePlace {
  readonly isSimulated: boolean;
  readonly folder: string;
  private readonly realFolder: string;
  private firstStrayMs: number | undefined;

  constructor(
    private readonly adapter: Adapter,
    typedFolder: string,
  ) {
    this.isSimulated = adapter.track?.isSimulated ?? false;
    this.realFolder = userPath(adapter.RED, typedFolder);
    this.folder = this.isSimulated ? simulatedFolder(this.realFolder) : this.realFolder;
    adapter.onDeployed(() => (this.firstStrayMs = undefined));
  }

  offerToBackups(usualPath: string, writer: JournalWriter): void {
    this.adapter.fill(STORED_FILES, {
      path: this.realFolder,
      usualPath,
      writer: this.isSimulated ? undefined : writer,
    });
  }

  /** Whether a passing or a lap belongs here. A real one that does not waits for the deploy that mends the flow. */
  takes(payload: object, msg: Message): boolean {
    if (isSimulated(payload) === this.isSimulated) return true;
    this.firstStrayMs ??= performance.now();
    if (performance.now() - this.firstStrayMs > LEFT_OVER_MS)
      this.adapter.showMiswiring(
        'mixed',
        text(this.isSimulated ? 'wire.realAmongSimulated' : 'wire.simulatedAmongReal'),
      );
    if (this.isSimulated) this.adapter.keep(msg);
    return false;
  }
}
