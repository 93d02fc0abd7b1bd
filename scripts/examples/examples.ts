import { bridge } from './bridge';
import { core } from './core';
import { renameFields } from './rename-fields';
import { severalTracks } from './several-tracks';

/** The text of each file in examples/. */
export function examples(): [file: string, json: string][] {
  return Object.entries({ bridge, core, 'rename-fields': renameFields, 'several-tracks': severalTracks }).map(([name, make]) => [`examples/${name}.json`, `${JSON.stringify(make(), null, 2)}\n`]);
}
