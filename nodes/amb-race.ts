import type { NodeAPI } from 'node-red';
import { checkPayload, passingSchema } from './base/messages';
import { RACE_TOPIC } from './base/race-events';
import { readFields } from './base/settings';
import { text } from './base/texts';
import { RACE_IN_HAND } from './club/logbook';
import { raceCommands } from './racing/race/commands';
import { RaceControl, type RaceListener } from './racing/race/control';
import { Paddock } from './racing/race/paddock';
import { questionsOf } from './racing/race/results';
import { raceFields } from './racing/race/settings';
import { RACES } from './racing/races';
import { type Adapter, register, userPath } from './runtime/adapter';
import { STORED_FILES } from './track/stored-files';

const EVENTS = 0;
const REPLIES = 1;

function showState(adapter: Adapter, { writer, view }: RaceControl): void {
  if (writer.problem) return adapter.fail(writer.problem);
  adapter.recover(text('session.storing'));
  const { id = 0, state = 'none' } = view?.head ?? {};
  const status = {
    none: 'race.idle',
    countdown: 'race.starting',
    waiting: 'race.starting',
    running: 'race.underWay',
    finished: 'race.over',
    abandoned: 'race.over',
  } as const;
  adapter.status(
    status[state] === 'race.idle' || status[state] === 'race.over' ? 'grey' : 'green',
    text(status[state], { id, cars: view?.scores.length ?? 0 }),
  );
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
  adapter.fill(RACE_IN_HAND, {
    hasCar: (transponder) => control.heat?.cars.has(transponder) ?? false,
    classAt: (_, timeUs) => {
      const { heat } = control;
      const isRacing =
        heat?.stages.has('go') && !heat.stages.has('abandoned') && (!heat.isOver || timeUs <= heat.lastUs);
      return (isRacing && heat?.opening.rules.class) || undefined;
    },
  });
  adapter.fill(RACES, questionsOf(control));
  adapter.fill(STORED_FILES, { path: folder, usualPath: raceFields.folder.fallback, writer: control.writer });

  adapter.onCommand(REPLIES, raceCommands(control));
  adapter.onInput((msg) => control.take(checkPayload(passingSchema, msg.payload, 'passing'), msg._amb));
}

export = (RED: NodeAPI): void => register(RED, 'amb-race', start, { keepsLaps: true });
