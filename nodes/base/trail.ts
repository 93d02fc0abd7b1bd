/** Keeps a lap or passing replayable until the returned function is called. */
export type Hold = () => () => void;

/**
 * Travels with a passing and its lap as `msg._amb`, the way `msg.res` travels with an HTTP request. It is private to
 * this package, and every node works without it.
 */
export interface Trail {
  /** Changes when the decoder's clock starts again: times of two epochs must not be subtracted. */
  epoch?: number;
  /** How many gaps in the passing numbers have stayed open so far. */
  gaps?: number;
  /** How long the passing waited for earlier ones. */
  heldMs?: number;
  verbose?: boolean;
  /** amb-session has sent this lap on already, but could not store it. */
  announced?: boolean;
  /** Taken by a node that has the lap in memory only, and released once it is on disk. */
  hold?: Hold;
  /** Says that a lap begins with this passing, and can last this long, so that a restart brings the passing back. It takes
   * the place of its transponder's last, unless it stands `besideOthers`, as a gate's pulses do. */
  startsLap?: (maxLapUs: number, besideOthers?: boolean) => void;
  /** It is such a passing, brought back. What it ended was dealt with before the restart. */
  restored?: boolean;
  /** Says that this passing lies inside a lap and bears on it, so that a restart brings it back too. */
  isInLap?: () => void;
  /** The passing's `time` is the decoder's GPS time, not the host's. */
  hasGpsTime?: boolean;
}
