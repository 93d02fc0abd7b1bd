const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Reads a file, and puts its name before any error. */
export function withFileName<T>(path: string, read: (path: string) => T): T {
  try {
    return read(path);
  } catch (error) {
    throw new Error(`${path}: ${messageOf(error)}`, { cause: error });
  }
}

export function exitWith(error: unknown): never {
  console.error(messageOf(error));
  process.exit(1);
}

export function warn(warning: string): void {
  console.warn(`Warning: ${warning}`);
}
