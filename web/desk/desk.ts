import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { DeskState } from '../../nodes/contract/desk';

export interface Outcome {
  kind: 'busy' | 'done' | 'failed';
  text: string;
  /** The commands that take it back. */
  undo?: string[];
}

/** What every screen of the desk may need. */
export interface Desk {
  state: DeskState;
  isBusy: boolean;
  /** Sends commands one after another, up to the first that fails, and shows what came of them. */
  act: (lines: string[], undo?: string[]) => Promise<boolean>;
  show: (outcome: Outcome | null) => void;
}

export const DeskContext = createContext<Desk | null>(null);

export function useDesk(): Desk {
  return useContext(DeskContext) as Desk;
}
