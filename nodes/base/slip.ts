/** Keeps a lap or passing replayable until the returned function is called. */
export type Hold = () => () => void;

/** A stretch of the decoder's clock, between two passings, in which others were lost or may have been. */
export interface Gap {
  /** The epoch of its end. */
  epoch: number;
  fromUs: number;
  untilUs: number;
  /** Whatever was lost had been timed by this moment of the monotonic clock. */
  endedAtMs: number;
}

/**
 * A slip travels with a passing and its lap as `msg._amb`, the way `msg.res` travels with an HTTP request. It is private to
 * this package, and every node works without it.
 */
export interface Slip {
  /** The epoch changes when the decoder's clock starts again. Times of two epochs must not be subtracted. */
  epoch?: number;
  /** How many gaps in the passing numbers have stayed open so far. */
  gaps?: number;
  /** The latest of them, if it was met since the timer started. */
  lastGap?: Gap;
  /** How long the passing waited for earlier ones. */
  heldMs?: number;
  verbose?: boolean;
  /** The id of the amb-decoder-in that read it. */
  source?: string;
  /** amb-session has sent this lap on already, but could not store it. */
  announced?: boolean;
  /** A node that has the lap in memory only takes a hold, and releases it once the lap is on disk. */
  hold?: Hold;
  /** Says that a lap begins with this passing, and can last this long, so that a restart brings the passing back. It takes
   * the place of its transponder's last, unless it stands `besideOthers`, as a gate's pulses do. */
  startsLap?: (maxLapUs: number, besideOthers?: boolean) => void;
  /** This passing began a lap before a restart, and has been brought back. The lap that it ended is dealt with. */
  restored?: boolean;
  /** Says that this passing lies inside a lap and bears on it, so that a restart brings it back too. */
  isInLap?: () => void;
  /** The passing's `time` is the decoder's GPS time, not the host's. */
  hasGpsTime?: boolean;
}
