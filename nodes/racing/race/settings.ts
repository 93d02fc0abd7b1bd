import { MAX_LAP_SECONDS } from '../../base/messages';
import { type Settings, choice, decimal, folder, line, whole } from '../../base/settings';

export const MAX_RACE_SECONDS = 86_400;

export const raceFields = {
  time: decimal(300, 1, MAX_RACE_SECONDS),
  /** 0 for a race by time. */
  laps: whole(0, 0, 9998),
  start: choice('grid', ['grid', 'staggered', 'gate']),
  finish: choice('own', ['own', 'leader']),
  first: choice('auto', ['auto', 'lap', 'line']),
  countdown: whole(15, 0, 600),
  grace: decimal(90, 0, 3600),
  gate: line('9992'),
  /** 0 for amb-lap-pair's. */
  minLapTime: decimal(0, 0, MAX_LAP_SECONDS),
  folder: folder('amb-timing/races'),
};
export type RaceSettings = Settings<typeof raceFields>;
