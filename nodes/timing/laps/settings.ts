import { MAX_LAP_SECONDS } from '../../base/messages';
import { type Settings, decimal, flag, line, list, readFields } from '../../base/settings';
import { Problem } from '../../base/texts';

export const pairFields = {
  minLapTime: decimal(20, 0.001, MAX_LAP_SECONDS),
  maxLapTime: decimal(90, 0.001, MAX_LAP_SECONDS),
  restartOnShort: flag(false),
  doubtJoined: flag(true),

  /** The transponder that a start gate sends. Blank for laps. */
  gate: line(),
  ignore: list(['9991', '9992', '9995']),
};

export type PairSettings = Settings<typeof pairFields>;

export function checkBounds({ minLapTime: min, maxLapTime: max }: PairSettings): void {
  if (min > max) throw new Problem('pair.bounds', { min, max });
}

export function readPairSettings(config: object): PairSettings {
  const settings = readFields(pairFields, config);
  checkBounds(settings);
  return settings;
}
