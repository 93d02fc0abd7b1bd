import { join } from 'node:path';
import { type ClubSettings, clubFields } from '../club/settings';
import { exitWith, warn } from '../failure';
import { type FieldOptions, transpondersOf } from '../simulator/field';
import { gates } from '../simulator/heats';
import { play, runPractice } from '../simulator/practice';
import { SimulatedDecoder } from '../simulator/simulated-decoder';
import { writeWhole } from './saved-files';

/** One car is left without a name, to try the desk on. */
const TEAMS = ['Red Rocket', 'Blue Comet', 'Turbo Snail', 'Kerb Hopper', 'Nitro Nine', 'Late Brakers', 'Gravel Trap'];

/** Starts a simulated decoder, and returns the settings that use it. */
export async function startDemo(userDir: string, club: ClubSettings): Promise<ClubSettings> {
  const decoder = new SimulatedDecoder();
  const port = await decoder.server.listen();
  const lapSeconds = (club.MIN_LAP_TIME ?? clubFields.MIN_LAP_TIME.fallback) * 1.15;
  const field: FieldOptions = { cars: TEAMS.length + 1, seed: Date.now(), lapSeconds };
  (club.gate
    ? play(decoder, gates(field, Number(club.gate)), 1, lapSeconds * 1000)
    : runPractice(decoder, field, 1)
  ).catch(exitWith);

  const rosterFile = join(userDir, 'demo-drivers.csv');
  const transponders = transpondersOf(field);
  const rows = TEAMS.map((name, car) => `${transponders[car]},${name},${car % 2 ? 'Buggy' : 'Touring'}\n`);
  writeWhole(rosterFile, `transponder,name,class\n${rows.join('')}`);

  console.log('AMB_IP is not set, so the laps are simulated, and kept apart from real ones.');
  if (club.REMOTE_HTTP_URL) warn('REMOTE_HTTP_URL is ignored: simulated laps are not uploaded.');
  return {
    rosterFile,
    ...club,
    AMB_IP: '127.0.0.1',
    AMB_PORT: port,
    REMOTE_HTTP_URL: undefined,
    SESSION_SAVE_FILE: undefined,
  };
}
