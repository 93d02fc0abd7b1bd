import type { NodeAPI } from 'node-red';
import { checkPayload, passingSchema } from './base/messages';
import { RACE_TOPIC } from './base/race-events';
import { readFields } from './base/settings';
import { text } from './base/texts';
import { RACE_IN_HAND } from './club/logbook';
import { raceCommands } from './racing/race/commands';
import { RaceControl, type RaceListener } from './racing/race/control';
import { Paddock } from './racing/race/paddock';
import { raceInHand, racesSlot } from './racing/race/results';
import { raceFields } from './racing/race/settings';
import { RACES } from './racing/races';
import { type Adapter, register, userPath } from './runtime/adapter';
import { STORED_FILES } from './track/stored-files';

const EVENTS = 0;
const REPLIES = 1;

const STATUS = {
  countdown: ['green', 'race.starting'],
  waiting: ['green', 'race.starting'],
  running: ['green', 'race.underWay'],
  paused: ['yellow', 'race.paused'],
  finished: ['grey', 'race.over'],
  abandoned: ['grey', 'race.over'],
} as const;

function showState(adapter: Adapter, { writer, view }: RaceControl): void {
  if (writer.problem) return adapter.fail(writer.problem);
  adapter.recover(text('session.storing'));
  if (!view) return adapter.status('grey', text('race.idle'));
  const [colour, key] = STATUS[view.head.state];
  adapter.status(colour, text(key, { id: view.head.id, cars: view.board.scores.length }));
}

function start(adapter: Adapter, config: object): void {
  const settings = readFields(raceFields, config);
  const folder = userPath(adapter.RED, settings.folder);
  const listener: RaceListener = {
    event: (payload) => adapter.send(EVENTS, { topic: RACE_TOPIC, payload }),
    changed: () => {
      showState(adapter, control);
      adapter.changed();
    },
    warn: (problem) => adapter.log('warn', problem),
  };
  const make = (): RaceControl => new RaceControl(folder, settings, { ...listener, changed: () => undefined });
  const control: RaceControl = adapter.inherit({ key: folder, kind: RaceControl, make });
  control.attach(settings, new Paddock(adapter.track?.slots), listener);
  showState(adapter, control);
  adapter.fill(RACE_IN_HAND, raceInHand(control));
  adapter.fill(RACES, racesSlot(control));
  adapter.fill(STORED_FILES, { path: folder, usualPath: raceFields.folder.fallback, writer: control.writer });

  adapter.onCommand(REPLIES, raceCommands(control));
  adapter.onInput((msg) => control.take(checkPayload(passingSchema, msg.payload, 'passing'), msg._amb));
}

export = (RED: NodeAPI): void => register(RED, 'amb-race', start, { keepsLaps: true });
