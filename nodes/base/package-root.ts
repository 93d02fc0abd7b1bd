import { existsSync } from 'node:fs';
import { join } from 'node:path';

// This file runs from nodes/base in the tests, and from dist/nodes/base once built.
const sourceRoot = join(__dirname, '..', '..');
export const packageRoot: string = existsSync(join(sourceRoot, 'package.json')) ? sourceRoot : join(sourceRoot, '..');
