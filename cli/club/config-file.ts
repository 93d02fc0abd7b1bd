import { dirname, resolve, sep } from 'node:path';
import { oneLine } from '../../nodes/base/texts';
import { listFolder, readSmallFile } from '../../nodes/base/user-file';
import { withFileName } from '../failure';
import { readAppSettings } from './config-xml';
import { type ClubSettings, clubFields, readClubSettings } from './settings';

const MAX_CONFIG_BYTES = 1_000_000;

function withAbsoluteSaveFile(club: ClubSettings, folder: string, warn: (warning: string) => void): ClubSettings {
  const { SESSION_SAVE_FILE: saveFile, ...others } = club;
  if (saveFile === undefined) return club;
  if (sep === '/' && /^([a-z]:|\\\\)/i.test(saveFile)) {
    warn('SESSION_SAVE_FILE is a Windows path, so the laps go to the default folder.');
    return others;
  }
  return { ...others, SESSION_SAVE_FILE: resolve(folder, saveFile.replaceAll('\\', sep)) };
}

/** Reads AMB-Listener's config file, and finds the Media folders beside it. */
export function readConfigFile(path: string, warn: (warning: string) => void): ClubSettings {
  return withFileName(path, () => {
    const folder = dirname(resolve(path));
    const values = readAppSettings(readSmallFile(path, MAX_CONFIG_BYTES), warn);
    for (const key of Object.keys(values))
      if (!Object.hasOwn(clubFields, key)) warn(`${oneLine(key, 80)} is not a known setting, and is ignored.`);
    const club = withAbsoluteSaveFile(readClubSettings(values), folder, warn);
    return listFolder(folder).some((name) => /^media_(de|en|jp|ja)$/i.test(name))
      ? { ...club, mediaDir: folder }
      : club;
  });
}
