import type { NodeMessage } from 'node-red';
import type { Trail } from '../base/trail';

export interface Message extends NodeMessage {
  _amb?: Trail;
}

/** Sends on one output, counted from 0. */
export type Send = (output: number, msg: Message) => void;
