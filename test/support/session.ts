import { Reports } from '../../nodes/board/reports';
import { Routes } from '../../nodes/board/routes';
import { sessionCommands } from '../../nodes/session/commands';
import { sessionFields } from '../../nodes/session/settings';
import { Track } from '../../nodes/session/track';
import { readFields } from '../../nodes/shared/settings';
import { render } from '../../nodes/shared/texts';
import { onCleanup, scratchFolder } from './cleanup';
import { eventually } from './collector';

let lapCount = 0;

/** The logic of one amb-session node. Given a fake clock, its commands move it on until the disk has answered. */
export function openTrack({ folder = scratchFolder(), clock = null, ...config } = {}) {
  const warnings = [];
  const listener = { changed() {}, warn: (problem) => warnings.push(render(problem)) };
  const track = new Track(folder, listener);
  track.attach(readFields(sessionFields, { folder, ...config }), listener);
  onCleanup(() => track.close());
  const reports = new Reports(track, render);
  const routes = new Routes(track.store.sessions, reports, render);
  const clockUs = {};

  /** Drives consecutive laps, given in seconds; `'pit'` is a stop. Returns them as stored. */
  const drive = (transponder, ...times) =>
    times.flatMap((seconds) => {
      clockUs[transponder] = (clockUs[transponder] ?? 0) + Math.round((seconds === 'pit' ? 200 : seconds) * 1e6);
      if (seconds === 'pit') return [];
      const lap = {
        id: `lap-${++lapCount}`,
        transponder,
        lapTimeMs: Math.round(seconds * 1000),
        decoderId: 'A',
        decoderTimeUs: clockUs[transponder],
        time: new Date().toISOString(),
      };
      return track.store.add(lap, track.roster.identify(transponder).driver).lap;
    });
  const settle = async (promise) => {
    let settled = false;
    promise.catch(() => {}).then(() => (settled = true));
    await eventually(() => settled || void clock?.tick(1000));
    return promise;
  };
  const request = (route, parameters = {}) => routes.answer({ route, parameters, finished: Promise.resolve() });
  return {
    track,
    folder,
    warnings,
    reports,
    routes,
    drive,
    request,
    store: track.store,
    flush: () => settle(track.store.writer.stored()),
    command: async (name, argument = '') => settle(sessionCommands(track, () => {})[name](argument)),
    get: async (route, parameters?) => JSON.parse((await request(route, parameters)).payload),
    restart: async () => {
      await track.close();
      return openTrack({ folder, clock, ...config });
    },
  };
}
