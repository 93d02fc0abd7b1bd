import { readFields } from '../../nodes/base/settings';
import { render } from '../../nodes/base/texts';
import { Club } from '../../nodes/club/club';
import { driverCommands } from '../../nodes/club/commands/driver-commands';
import { lapCommands } from '../../nodes/club/commands/lap-commands';
import { sessionCommands } from '../../nodes/club/commands/session-commands';
import { Forgetting } from '../../nodes/club/forgetting';
import { whoHas } from '../../nodes/club/logbook';
import { sessionFields } from '../../nodes/club/settings';
import { viewOf } from '../../nodes/compat/view';
import { HealthFromWires } from '../../nodes/compat/wired-health';
import { LapRoutes } from '../../nodes/http/routes/lap-routes';
import { WIRED_HEALTH } from '../../nodes/track/health';
import { Slots } from '../../nodes/track/slots';
import { onCleanup, scratchFolder } from './cleanup';
import { eventually } from './collector';
import { commander } from './commands';

let lapCount = 0;

/**
 * The logic of one amb-session node. Given a fake clock, its commands move it on until the disk has answered. `decoder`
 * holds the decoder's clock, which runs on over a restart.
 */
export function openTrack({
  folder = scratchFolder(),
  clock = null,
  decoder = { baseUs: 1.7e15, cars: {} },
  olderRenames = [],
  ...config
} = {}) {
  const warnings = [];
  const listener = { changed() {}, warn: (problem) => warnings.push(render(problem)) };
  const slots = new Slots();
  const track = new Club(folder, listener);
  track.attach(readFields(sessionFields, { folder, ...config }), listener, { slots, olderRenames });
  onCleanup(() => track.close());
  const wired = new HealthFromWires();
  slots.fill(WIRED_HEALTH, () => wired.health(() => true));
  const routes = new LapRoutes(track, slots, 'en');
  const give = commander({
    ...sessionCommands(track),
    ...lapCommands(track),
    ...driverCommands(track, new Forgetting(track, async () => {})),
  });
  const calls = [];

  /** Drives consecutive laps, given in seconds or as `{ seconds, ...fields }`; `'pit'` is a stop. Returns them as stored. */
  const drive = (transponder, ...times) =>
    times.flatMap((time) => {
      const { seconds, ...fields } = typeof time === 'object' ? time : { seconds: time === 'pit' ? 200 : time };
      decoder.cars[transponder] = (decoder.cars[transponder] ?? 0) + Math.round(seconds * 1e6);
      if (time === 'pit') return [];
      const lap = {
        id: `lap-${++lapCount}`,
        transponder,
        lapTimeMs: Math.round(seconds * 1000),
        decoderId: 'A',
        decoderTimeUs: decoder.baseUs + decoder.cars[transponder],
        time: new Date().toISOString(),
        ...fields,
      };
      const added = track.store.add(lap);
      calls.push(added.call);
      return added.lap;
    });
  /** Lets hours go by on the decoder's clock, and on the host's unless that is off. */
  const rest = (hours, { hostIsOff = false } = {}) => {
    decoder.baseUs += hours * 3.6e9;
    if (!hostIsOff) clock.jump(hours * 3.6e6);
  };
  const settle = async (promise) => {
    let settled = false;
    promise.catch(() => {}).then(() => (settled = true));
    await new Promise(setImmediate);
    await eventually(() => settled || void clock?.tick(1000));
    return promise;
  };
  const request = (route, parameters = {}) => routes.answer({ route, parameters, finished: Promise.resolve() });
  return {
    track,
    folder,
    warnings,
    calls,
    wired,
    slots,
    give: (command) => settle(give(command)),
    /** Gives a command, and resolves to a function that undoes it. */
    undoable: async (command) => {
      await settle(give(command));
      const line = give.lastUndo;
      return () => settle(give(line));
    },
    nameOf: (transponder) => whoHas(track, transponder).driver,
    drive,
    rest,
    request,
    view: () => viewOf(track, slots, 'en'),
    store: track.store,
    flush: () => settle(track.store.writer.stored()),
    command: async (name, argument = '') => settle(give(`/${name} ${argument}`)),
    get: async (route, parameters?) => JSON.parse((await request(route, parameters)).payload),
    restart: async (changes = {}) => {
      await track.close();
      return openTrack({ folder, clock, decoder, ...config, ...changes });
    },
  };
}
