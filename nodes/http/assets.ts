import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { extname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { packageRoot } from '../base/package-root';
import { listFolder } from '../base/user-file';
import type { Response } from './exchange';

const FOLDER = join(packageRoot, 'dist', 'web');
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain',
};
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'";

/** The page's files, compressed when the package was built. All but `index.html` have the version in their name. */
export class Assets {
  readonly version: string;
  private readonly files = new Map<string, Buffer>();

  constructor() {
    for (const name of listFolder(FOLDER)) this.files.set(name.replace(/\.gz$/, ''), readFileSync(join(FOLDER, name)));
    this.version = /app-(\w+)\.js/.exec([...this.files.keys()].join())?.[1] ?? '';
  }

  has(name: string): boolean {
    return this.files.has(name);
  }

  answer(name: string, { headers: asked }: IncomingMessage): Response {
    const file = this.files.get(name) ?? Buffer.alloc(0);
    const takesGzip = /\bgzip\b/.test(String(asked['accept-encoding']));
    const headers = {
      'Content-Type': `${TYPES[extname(name)]}; charset=utf-8`,
      'Cache-Control': name.includes(this.version) ? 'private, max-age=31536000, immutable' : 'no-cache',
      'Content-Security-Policy': POLICY,
      'X-Content-Type-Options': 'nosniff',
      Vary: 'Accept-Encoding',
      ...(takesGzip && { 'Content-Encoding': 'gzip' }),
    };
    return { statusCode: 200, headers, payload: takesGzip ? file : gunzipSync(file) };
  }
}
