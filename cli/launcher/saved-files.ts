import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { FlowNode } from '../club/flow';
import { warn, withFileName } from '../failure';

export const FLOW_FILE = 'flows.json';

/** Node-RED's other files. Without the last, the passwords in the first cannot be read. */
const COMPANIONS = ['flows_cred.json', '.config.nodes.json', '.config.users.json', '.config.runtime.json'];

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;
const isFlow = (value: unknown): value is FlowNode[] =>
  Array.isArray(value) && value.every((node) => isObject(node) && typeof node.id === 'string');

/** Where Node-RED keeps a file's version before the last. */
const backupOf = (path: string): string => join(dirname(path), `.${basename(path).replace(/^\./, '')}.backup`);

export function parse<T>(path: string, isWhole: (value: unknown) => value is T): T | undefined {
  if (!existsSync(path)) return undefined;
  const text = withFileName(path, () => readFileSync(path, 'utf8'));
  try {
    const value: unknown = JSON.parse(text.replace(/^\ufeff/, ''));
    return isWhole(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function writeWhole(path: string, content: string | Buffer, mode?: number): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.new`, content, { flush: true, mode });
  renameSync(`${path}.new`, path);
}

/** Copies a file to the first free name `NAME.suffix`, `NAME.suffix-2`, …, and returns that. */
export function keepCopy(path: string, suffix: string): string {
  let copy = `${path}.${suffix}`;
  for (let number = 2; existsSync(copy); number++) copy = `${path}.${suffix}-${number}`;
  writeWhole(copy, readFileSync(path));
  return copy;
}

/** Reads one of Node-RED's files. If a power cut has torn it, it is set aside, and its backup takes its place. */
function readOrRestore<T>(
  path: string,
  isWhole: (value: unknown) => value is T,
  instead: T,
  what: string,
): T | undefined {
  const value = parse(path, isWhole);
  if (value !== undefined || !existsSync(path)) return value;
  const kept = `${path} is empty or damaged, and is kept as ${basename(keepCopy(path, 'damaged'))}.`;
  const backup = parse(backupOf(path), isWhole);
  writeWhole(path, JSON.stringify(backup ?? instead, null, 4));
  warn(
    backup
      ? `${kept} Its backup is used, which may lack the last deploy's changes.`
      : `${kept} It has no usable backup, so ${what}.`,
  );
  return backup ?? instead;
}

/** The flow in a data folder, if it has one. */
export function readSavedFlow(userDir: string, example: FlowNode[]): FlowNode[] | undefined {
  for (const name of COMPANIONS)
    readOrRestore(join(userDir, name), isObject, {}, 'passwords may have to be typed in again');
  return readOrRestore(join(userDir, FLOW_FILE), isFlow, example, 'the example flow is used; stored laps are kept');
}

export function saveFlow(userDir: string, flow: FlowNode[]): void {
  const path = join(userDir, FLOW_FILE);
  const content = JSON.stringify(flow, null, 4);
  writeWhole(backupOf(path), content);
  writeWhole(path, content);
}
