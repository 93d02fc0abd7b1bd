import type { NodeAPI } from 'node-red';
import { checkPayload, passingSchema } from './base/messages';
import { RACE_TOPIC } from './base/race-events';
import { readFields } from './base/settings';
import { text } from './base/texts';
import { RACING } from './club/logbook';
import { type OfficeListener, RaceOffice } from './racing/race-office';
import { raceFields } from './racing/race/settings';
import { MEETINGS, RACES } from './racing/races';
import { type Adapter, userPath } from './runtime/adapter';
import { register } from './runtime/register';
import { STORED_FILES } from './track/stored-files';
import { IS_RACE_ON } from './track/track';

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

function showState(adapter: Adapter, { writer, control: { view } }: RaceOffice): void {
  if (writer.problem) return adapter.fail(writer.problem);
  adapter.recover(text('session.storing'));
  if (!view) return adapter.status('grey', text('race.idle'));
  const [colour, key] = STATUS[view.head.state];
  adapter.status(colour, text(key, { id: view.head.id, cars: view.board.scores.length }));
}

function start(adapter: Adapter, config: object): void {
  const settings = readFields(raceFields, config);
  const folder = userPath(adapter.RED, settings.folder);
  const listener: OfficeListener = {
    event: (payload) => adapter.send(EVENTS, { topic: RACE_TOPIC, payload }),
    changed: () => {
      showState(adapter, office);
      adapter.changed();
    },
    warn: (problem) => adapter.log('warn', problem),
    language: adapter.language,
  };
  const make = (): RaceOffice => new RaceOffice(folder, settings, { ...listener, changed: () => undefined });
  const office = adapter.inherit({ key: folder, kind: RaceOffice, make });
  office.attach(settings, adapter.track?.slots, listener);
  showState(adapter, office);
  adapter.fill(RACING, office.racing);
  adapter.fill(IS_RACE_ON, () => office.control.isRaceOn);
  adapter.fill(RACES, office.races);
  adapter.fill(MEETINGS, office.meetings);
  adapter.fill(STORED_FILES, { path: folder, usualPath: raceFields.folder.fallback, writer: office.writer });

  adapter.onCommand(REPLIES, office.commands);
  adapter.onInput((msg) => office.take(checkPayload(passingSchema, msg.payload, 'passing'), msg._amb));
}

export = (RED: NodeAPI): void => register(RED, 'amb-race', start, { keepsLaps: true });
