import { RecentMap } from '../../base/recent-map';

const SHOWN_MS = 60_000;
const MAX_PARKED = 20;

/** The cars that have stood by the loop within the last minute, and have driven no lap since. */
export class ParkedCars {
  private readonly heardAtMs = new RecentMap<string, number>(MAX_PARKED);

  get transponders(): string[] {
    const recent = [...this.heardAtMs].filter(([, atMs]) => performance.now() - atMs < SHOWN_MS);
    return recent.map(([transponder]) => transponder);
  }

  add(transponder: string): void {
    this.heardAtMs.set(transponder, performance.now());
  }

  remove(transponder: string): void {
    this.heardAtMs.delete(transponder);
  }
}
