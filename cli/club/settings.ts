import { type Field, type Settings, line, port, readField } from '../../nodes/base/settings';
import { talkFields } from '../../nodes/outputs/talk/settings';
import { decoderFields } from '../../nodes/timing/decoder/settings';
import { pairFields } from '../../nodes/timing/laps/settings';
import { serverFields } from '../../nodes/track/tcp/settings';

/** These are AMB-Listener's settings, under the keys that it uses. */
export const clubFields = {
  AMB_IP: decoderFields.host,
  AMB_PORT: decoderFields.port,
  MIN_LAP_TIME: pairFields.minLapTime,
  MAX_LAP_TIME: pairFields.maxLapTime,
  REMOTE_HTTP_URL: line(),
  CMD_PORT: serverFields.port,
  HTTPD_PORT: port(8181),
  TALK_ENABLE: talkFields.enabled,
  TALK_LANGUAGE: talkFields.language,
  SND_IF: talkFields.mixerControl,
  VOLUME: talkFields.volume,
  SESSION_SAVE_FILE: line(),
  VERBOSE: decoderFields.verbose,
};

/** It holds only the settings that were given, so that all others stay as the editor left them. */
export type ClubSettings = Partial<Settings<typeof clubFields>> & {
  bind?: string;
  mediaDir?: string;
  rosterFile?: string;
  gate?: string;
  /** A blank port switches the feed off. */
  rmonitorPort?: number | '';
};

/** Reads the known keys among `values`. A blank value counts as not given. */
export function readClubSettings(values: Record<string, string | undefined>): ClubSettings {
  const settings: Record<string, unknown> = {};
  for (const [key, field] of Object.entries<Field<unknown>>(clubFields)) {
    if (values[key]?.trim()) settings[key] = readField(key, field, values[key]);
  }
  const { REMOTE_HTTP_URL: url }: ClubSettings = settings;
  // The value is not shown: it may hold a key.
  if (url && !(/^https?:\/\//.test(url) && URL.canParse(url)))
    throw new Error('REMOTE_HTTP_URL must be an address that starts with http:// or https://.');
  return settings;
}
