import type { Order } from '../../nodes/contract/commands';
import type { ShownLap } from '../../nodes/contract/laps';
import { twoDigits } from './format';

/** Reads a number as a marshal types it, with a point or a comma. Anything else is NaN, which the timer refuses. */
export function readNumber(typed: string): number {
  return typed.trim() === '' ? NaN : Number(typed.replace(',', '.'));
}

export type LapCommand = 'strike' | 'unstrike' | 'confirm' | 'unconfirm';

export function wouldChange(command: LapCommand, { struck, doubt, confirmed }: ShownLap): boolean {
  if (struck) return command === 'unstrike';
  if (command === 'confirm') return doubt !== undefined;
  if (command === 'unconfirm') return confirmed === true;
  return command === 'strike';
}

/** Makes one order for each transponder. */
export function lapOrders(command: LapCommand, laps: ShownLap[], session: string): Order[] {
  const transponders = Array.from(new Set(laps.map((lap) => lap.transponder)));
  return transponders.map((transponder) => {
    const own = laps.filter((lap) => lap.transponder === transponder);
    return { command, transponder, session, laps: own.map(({ lapNumber }) => ({ from: lapNumber, until: lapNumber })) };
  });
}

/** ISO 8601 with an offset, of the time that a clock on the wall shows. */
export function withOffset(wallMs: number, zoneMinutes: number): string {
  const size = Math.abs(zoneMinutes);
  return `${new Date(wallMs).toISOString().slice(0, 19)}${zoneMinutes < 0 ? '-' : '+'}${twoDigits(Math.floor(size / 60))}:${twoDigits(size % 60)}`;
}
