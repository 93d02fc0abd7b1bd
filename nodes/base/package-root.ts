import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

// This file runs from nodes/base in the tests, and from dist/nodes/base once built.
const sourceRoot = join(__dirname, '..', '..');
export const packageRoot: string = existsSync(join(sourceRoot, 'package.json')) ? sourceRoot : join(sourceRoot, '..');

const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { version: string };
export const packageVersion: string = manifest.version;
