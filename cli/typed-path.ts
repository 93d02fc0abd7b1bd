import { resolve } from 'node:path';

/** npm runs scripts in the package's folder; a relative path means the folder that the user typed in. */
export const typedPath = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);
