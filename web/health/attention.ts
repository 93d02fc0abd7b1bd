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
  damage,
  lost,
}: PageHealth): boolean {
  const isUploadStuck = upload !== null && (upload.cause !== null || upload.refused > 0);
  const isBroken = !decoder.heard || decoder.cause !== null || !store.ok || speaker?.ok === false || !rosterOk;
  const hasNotes = [faults, weak, parked, damage, lost].some(({ length }) => length > 0);
  return isBroken || isUploadStuck || advice !== null || hasNotes;
}
