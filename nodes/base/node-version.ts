import { Problem } from './texts';

/**
 * On an older Node.js the timer would start, and then fail in ways that nobody could explain. From 20.10 on it has all
 * that it needs to run, although its tools need 20.19.
 */
export function refuseOldNode(version = process.versions.node): void {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 10)) throw new Problem('node.tooOld', { version });
}
