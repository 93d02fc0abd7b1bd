import type { NodeMessage } from 'node-red';
import type { Slip } from '../base/slip';

export interface Message extends NodeMessage {
  _amb?: Slip;
  /** The id of the node that reports its health in this message. */
  _ambSender?: string;
}

/** Sends on one output, counted from 0. */
export type Send = (output: number, msg: Message) => void;
