import { Problem } from '../shared/texts';

const claimed = new Set<string>();

/** Two nodes with one folder would overwrite each other's state. Returns the function that gives the folder up. */
export function claimFolder(path: string): () => void {
  if (claimed.has(path)) throw new Problem('disk.folderTaken', { path });
  claimed.add(path);
  return () => claimed.delete(path);
}
