import type { ShownLap } from '../../nodes/contract/laps';
import type { TextKey, Translate } from '../state/page';
import { twoDigits } from './format';

const DESCRIBED =
  /^(name|handover|class|spoken|rename|forget|strike|unstrike|confirm|unconfirm|shortestlap|longestlap|session|endsession|resetrecords|volume|language|enabletalk|disabletalk|callclasses|talk|sayname|date|testupload|retryuploads|roster|race)$/;

/** A command in the marshal's words. */
export function describe(command: string, argument: string, t: Translate): string {
  const name = DESCRIBED.test(command) ? t(`did.${command}` as TextKey) : `/${command}`;
  return argument ? `${name}: ${argument}` : name;
}

export type LapCommand = 'strike' | 'unstrike' | 'confirm' | 'unconfirm';

export const OPPOSITE: Record<LapCommand, LapCommand> = {
  strike: 'unstrike',
  unstrike: 'strike',
  confirm: 'unconfirm',
  unconfirm: 'confirm',
};

export function wouldChange(command: LapCommand, { struck, doubt, confirmed }: ShownLap): boolean {
  if (struck) return command === 'unstrike';
  return (
    command === 'strike' ||
    (command === 'confirm' ? doubt !== undefined : command === 'unconfirm' && confirmed === true)
  );
}

/** One line for each transponder. */
export function lapLines(command: LapCommand, laps: ShownLap[], session: string): string[] {
  const numbers = new Map<string, number[]>();
  for (const { transponder, lapNumber } of laps)
    numbers.set(transponder, [...(numbers.get(transponder) ?? []), lapNumber]);
  return Array.from(numbers).map(([transponder, list]) => `/${command} ${transponder} ${list.join()} ${session}`);
}

/** ISO 8601 with an offset, of the time that a clock on the wall shows. */
export function withOffset(wallMs: number, zoneMinutes: number): string {
  const size = Math.abs(zoneMinutes);
  return `${new Date(wallMs).toISOString().slice(0, 19)}${zoneMinutes < 0 ? '-' : '+'}${twoDigits(Math.floor(size / 60))}:${twoDigits(size % 60)}`;
}
