import { Slots } from '../track/slots';
import { Director, type MeetingListener } from './meeting/running/director';
import { Secretary } from './meeting/secretary';
import { RaceControl, type RaceListener } from './race/running/control';
import { Paddock } from './trackside';
import type { RaceSettings } from './race/settings';

export type OfficeListener = RaceListener & MeetingListener;

/** All that one amb-race node keeps: its races, and the meetings that are made of them. */
export class RaceOffice {
  readonly control: RaceControl;
  readonly director: Director;

  /** Nothing happens until `attach`. */
  constructor(folder: string, settings: RaceSettings, listener: OfficeListener) {
    this.control = new RaceControl(folder, settings, listener);
    this.director = new Director(folder, this.control, listener);
  }

  get isBroken(): boolean {
    return this.control.isBroken;
  }

  /** `slots` is undefined for a node with no track. */
  attach(settings: RaceSettings, slots: Slots | undefined, listener: OfficeListener): void {
    this.control.attach(settings, new Paddock(slots), listener);
    this.director.attach(new Secretary(slots), listener);
  }

  close(): Promise<void> {
    this.director.close();
    return this.control.close();
  }
}
