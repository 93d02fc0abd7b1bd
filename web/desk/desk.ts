import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Order } from '../../nodes/contract/commands';
import type { DeskDrivers, DeskState } from '../../nodes/contract/desk';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';

export interface Outcome {
  kind: 'busy' | 'done' | 'failed';
  text: string;
  /** The lines that take it back, as the timer has given them, in the order in which to send them. */
  undo?: string[];
}

/** What every screen of the desk may need. */
export interface Desk {
  state: DeskState;
  isBusy: boolean;
  /** Sends orders one after another, up to the first that fails, and shows what came of them. What `isFinal` gets no Undo. */
  act: (orders: Order[], isFinal?: boolean) => Promise<boolean>;
  undo: (lines: string[]) => Promise<boolean>;
  show: (outcome: Outcome | null) => void;
}

export const DeskContext = createContext<Desk | null>(null);

export function useDesk(): Desk {
  return useContext(DeskContext) as Desk;
}

/** The register of drivers. It is undefined while it loads. */
export function useDrivers(): DeskDrivers | undefined {
  const { freshness, choices } = usePage();
  return useFetched<DeskDrivers>('desk/drivers', freshness, choices.token).value;
}
