import type { NodeAPI } from 'node-red';
import { type Text, text } from '../base/texts';
import { NODE_HEALTH } from '../track/health';
import type { Track } from '../track/track';
import { hasNoWire } from './flow-config';

const CHECK_MS = 1000;
/** So many may be on their way, or be held back by a node in between. */
const MISSED = 3;

/** Where each kind of message comes from. The first of these that is on the track is the one to wire. */
const SOURCES = {
  passings: ['amb-decoder-in'],
  laps: ['amb-session', 'amb-lap-pair'],
};
export type Feed = keyof typeof SOURCES;

/** Notices that a node gets none of what its track is timing, from one deploy to the next. */
export class WireWatch {
  private timer: NodeJS.Timeout | undefined;

  /** `show` is told which wire is missing, or with null that none is. */
  constructor(
    private readonly RED: NodeAPI,
    private readonly node: { id: string; type: string },
    private readonly track: Track,
    private readonly feed: Feed,
    private readonly show: (missing: Text | null) => void,
  ) {}

  begin(): void {
    const { track, feed, node } = this;
    const onTrack = track.slots.all(NODE_HEALTH).map((health) => health().type);
    const source = SOURCES[feed].find((type) => type !== node.type && onTrack.includes(type));
    this.end();
    if (!source) return;
    const missing = text(feed === 'passings' ? 'wire.noPassings' : 'wire.noLaps', { source });
    if (hasNoWire(this.RED, node.id)) this.show(missing);
    const timedBefore = track.timed.get(source) ?? 0;
    let timed = timedBefore;
    // What was timed by the last check has had a second to arrive.
    this.timer = setInterval(() => {
      if (timed - timedBefore >= MISSED) this.show(missing);
      timed = track.timed.get(source) ?? 0;
    }, CHECK_MS).unref();
  }

  /** To be called when the node has got one, or closes. */
  end(): void {
    if (!this.timer) return;
    clearInterval(this.timer);
    this.timer = undefined;
    this.show(null);
  }
}
