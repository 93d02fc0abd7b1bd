const JOINED_LAPS_NEEDED = 2;
const REMEMBERED = 50;
/** Joined laps this rare are accidents. */
const FORGOTTEN_AFTER_LAPS = 200;
/** The margin leaves room for quicker laps than those seen, and stays well above double reads. */
const MARGIN = 0.75;

export interface Advice {
  /** Both times are in seconds. */
  shortestLap: number;
  suggested: number;
}

/** Works out from joined laps what the shortest lap should be. */
export class ShortestLapAdviser {
  private partsUs: number[] = [];
  private wholeLaps = 0;

  /** `partUs` is undefined for a lap that is not joined. */
  add(partUs: number | undefined): void {
    if (partUs === undefined) {
      if (++this.wholeLaps === FORGOTTEN_AFTER_LAPS) this.partsUs = [];
      return;
    }
    this.wholeLaps = 0;
    this.partsUs = [...this.partsUs.slice(1 - REMEMBERED), partUs];
  }

  adviceFor(minUs: number): Advice | null {
    const tooQuick = this.partsUs.filter((partUs) => partUs < minUs);
    if (tooQuick.length < JOINED_LAPS_NEEDED) return null;
    return { shortestLap: minUs / 1e6, suggested: Math.floor((MARGIN * Math.min(...tooQuick)) / 1e6) };
  }
}
