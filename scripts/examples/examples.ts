import { bridge } from './bridge';

/** The text of each file in examples/. */
export function examples(): [file: string, json: string][] {
  return Object.entries({ bridge }).map(([name, make]) => [`examples/${name}.json`, `${JSON.stringify(make(), null, 2)}\n`]);
}
