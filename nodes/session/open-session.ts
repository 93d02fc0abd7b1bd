import { Board } from '../board/board';
import type { Journal, ReadOptions } from '../disk/journal';
import type { Lap } from '../shared/messages';
import { Records } from './records';
import type { Entry, SessionFiles } from './session-files';

/** What is kept in memory of the session that laps go to. */
export class OpenSession {
  readonly board = new Board();
  /** Its own best laps on the present layout. */
  records = new Records();
  /** The layout that its file last named. */
  layout = 0;
  lastLapTime: Lap['time'];
  readonly journal: Journal;

  constructor(
    readonly label: string,
    files: SessionFiles,
  ) {
    this.journal = files.journal(label);
  }

  static load(
    label: string,
    files: SessionFiles,
    presentLayout: number,
    onLap: (entry: Entry) => void,
    onDamage?: ReadOptions['onDamage'],
  ): OpenSession {
    const session = new OpenSession(label, files);
    for (const entry of files.entries(label, onDamage)) {
      const { lap, struck, layout } = entry;
      if (layout > session.layout) session.records = new Records();
      session.layout = layout;
      session.lastLapTime = lap.time;
      session.board.add(lap, struck);
      if (!struck && layout >= presentLayout) session.records.offer(lap);
      onLap(entry);
    }
    return session;
  }
}
