import type { PageHealth } from '../../nodes/contract/live';

export function needsAttention({
  decoder,
  store,
  upload,
  speaker,
  faults,
  rosterOk,
  weak,
  parked,
  advice,
}: PageHealth): boolean {
  const isUploadStuck = upload !== null && (upload.cause !== null || upload.refused > 0);
  const isBroken = !decoder.heard || decoder.cause !== null || !store.ok || speaker?.ok === false || !rosterOk;
  return isBroken || isUploadStuck || advice !== null || faults.length + weak.length + parked.length > 0;
}
