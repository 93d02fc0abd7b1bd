/** Takes one change of the register back. */
export type TakeBack = () => void;

export function inReverse(steps: TakeBack[]): TakeBack {
  return () => {
    for (const step of steps.toReversed()) step();
  };
}
