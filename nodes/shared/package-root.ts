import { existsSync } from 'node:fs';
import { join } from 'node:path';

// This file runs from nodes/shared in the tests, and from dist/nodes/shared once built.
const sourceRoot = join(__dirname, '..', '..');
export const packageRoot: string = existsSync(join(sourceRoot, 'package.json')) ? sourceRoot : join(sourceRoot, '..');
