import { type Settings, choice, host, whole } from '../../base/settings';

export const rmonitorFields = {
  /** The port 0, or a blank one, switches the feed off. */
  port: whole(0, 0, 65535),
  host: host(),
  encoding: choice('ascii', ['ascii', 'utf-8'], { utf8: 'utf-8' }),
};
export type RmonitorSettings = Settings<typeof rmonitorFields>;
