import type { NodeAPI } from 'node-red';
import { checkPayload, passingSchema } from './base/messages';
import { RACE_TOPIC } from './base/race-events';
import { readFields } from './base/settings';
import { text } from './base/texts';
import { RACING } from './club/logbook';
import { type OfficeListener, RaceOffice } from './racing/race-office';
import { raceFields } from './racing/race/settings';
import { MEETINGS, RACES, SEASONS } from './racing/races';
import type { Adapter } from './runtime/adapter';
import { register } from './runtime/register';
import { StoragePlace } from './runtime/storage-place';
import { START_LINE } from './track/simulation';
import { IS_RACE_ON } from './track/track';

const EVENTS = 0;
const REPLIES = 1;
const STANDINGS = 2;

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
  const place = new StoragePlace(adapter, settings.folder);
  const { folder } = place;
  const mark = place.isSimulated && { simulated: true };
  const listener: OfficeListener = {
    event: (payload) => adapter.send(EVENTS, { topic: RACE_TOPIC, payload: { ...payload, ...mark } }),
    wantsLaps: () => adapter.isWired(STANDINGS),
    lap: (payload) => adapter.send(STANDINGS, { topic: 'race-lap', payload: { ...payload, ...mark } }),
    table: (payload) => adapter.send(STANDINGS, { topic: 'season', payload: { ...payload, ...mark } }),
    changed: () => {
      showState(adapter, office);
      office.secretary.check();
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
  adapter.fill(SEASONS, office.seasons);
  // A name or a class may be corrected at another node.
  if (adapter.track) adapter.onClose(adapter.track.watch(() => office.secretary.check()));
  adapter.fill(START_LINE, () => office.startLine);
  place.offerToBackups(raceFields.folder.fallback, office.writer);

  adapter.onCommand(REPLIES, office.commands);
  const gotPassing = adapter.expect('passings');
  adapter.onInput((msg) => {
    const passing = checkPayload(passingSchema, msg.payload, 'passing');
    gotPassing();
    if (place.takes(passing, msg)) office.take(passing, msg._amb);
  });
}

export = (RED: NodeAPI): void => register(RED, 'amb-race', start, { keepsLaps: true, storesLaps: true });
