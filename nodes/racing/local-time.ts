/** Moves a time at the track, such as `2026-06-06 19:35`, by as much as the club's clock turned out to be wrong. */
export function shiftLocal(local: string, byMs: number): string {
  const atMs = Date.parse(`${local.replace(' ', 'T')}Z`) + Math.round(byMs / 60_000) * 60_000;
  const shifted = new Date(atMs);
  return byMs === 0 || Number.isNaN(shifted.getTime()) ? local : shifted.toISOString().slice(0, 16).replace('T', ' ');
}
