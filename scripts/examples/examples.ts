import { bridge } from './bridge';
import { core } from './core';
import { recipes } from './recipes';
import { renameFields } from './rename-fields';
import { serial } from './serial';
import { severalTracks } from './several-tracks';
import { widgets } from './widgets';

const EXAMPLES = {
  bridge,
  core,
  recipes,
  'rename-fields': renameFields,
  serial,
  'several-tracks': severalTracks,
  widgets,
};

/** The text of each file in examples/, a node a line. */
export function examples(): [file: string, json: string][] {
  return Object.entries(EXAMPLES).map(([name, make]) => {
    const lines = make()
      .toJSON()
      .map((node) => JSON.stringify(node));
    return [`examples/${name}.json`, `[\n${lines.join(',\n')}\n]\n`];
  });
}
