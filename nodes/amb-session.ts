import type { NodeAPI } from 'node-red';
import { extended } from './base/extended';
import { checkPayload, type Lap, lapSchema } from './base/messages';
import { readFields } from './base/settings';
import { asProblem, oneLine, type Problem, render, type Text, text } from './base/texts';
import { Throttle } from './base/throttle';
import { Club, type ClubListener } from './club/club';
import { driverCommands } from './club/commands/driver-commands';
import { lapCommands } from './club/commands/lap-commands';
import { sessionCommands } from './club/commands/session-commands';
import { MAX_NOTES } from './club/drivers/lists/sources';
import { Forgetting } from './club/forgetting';
import { LOGBOOK, RACE_SESSIONS } from './club/logbook';
import { raceSession } from './club/race-session';
import { sessionFields } from './club/settings';
import { httpQuery } from './compat/http-query';
import { viewOf } from './compat/view';
import { HealthFromWires } from './compat/wired-health';
import { StoreUnavailable } from './http/refusal';
import { LapRoutes } from './http/routes/lap-routes';
import { type Adapter, userPath } from './runtime/adapter';
import type { Message, Send } from './runtime/message';
import { register } from './runtime/register';
import { StoragePlace } from './runtime/storage-place';
import { PAIRING_HEALTH, WIRED_HEALTH } from './track/health';
import { DRIVER_NAMES, NAME_KEEPERS } from './track/name-keepers';
import { isSimulated, SIMULATED_CARS } from './track/simulation';
import { CLUB_TIME, RUNNING_SESSION } from './track/track';

const LAPS = 0;
const VIEW = 1;
const REPLIES = 2;
const RESPONSES = 3;
const CHANGES = 4;
const VIEW_INTERVAL_MS = 1000;
/** The view goes out this often even if nothing happens: cars leave the track, and the decoder falls silent, unannounced. */
const HEARTBEAT_MS = 5000;
/** By this time after a start, the other nodes of the track are running too. */
const STARTED_MS = 2000;

/** The running nodes' clubs, by node id, for their dialogs. */
const clubs = new Map<string, Club>();

/** These name members, so only the editor shows them, and not the health page. */
function notesOf(club: Club): Text[] {
  const questions = club.respellings().map((respelling) => text('roster.askRespelt', { ...respelling }));
  return [...questions.slice(0, MAX_NOTES), ...club.sources.notes];
}

function showState(adapter: Adapter, club: Club, { isSimulated }: StoragePlace): void {
  const { problem, rosterProblem } = club.health();
  if (problem) return adapter.fail(problem);
  adapter.recover(text('session.storing'));
  if (rosterProblem) return adapter.status('yellow', rosterProblem);
  const state = text('session.laps', { label: club.currentSession().label, laps: club.liveStandings().lapCount });
  if (isSimulated) return adapter.status('blue', text('session.simulated', { state }));
  const notes = notesOf(club);
  const [note] = notes;
  if (!note) return adapter.status('green', state);
  adapter.status(
    club.sources.hasLostRows ? 'yellow' : 'green',
    text('session.notes', { state, count: notes.length, note }),
  );
}

function takeLap(adapter: Adapter, { store, register }: Club, incoming: Lap, msg: Message, send: Send): void {
  const { writer } = store;
  const queued = Boolean(msg.acknowledge);
  // The sender of a queued lap tries again until it is acknowledged.
  if (queued && !writer.hasRoom) return;
  if (writer.isRefusing) adapter.keep({ ...msg, _amb: { ...msg._amb, announced: true } });
  const upstream = writer.isRefusing ? undefined : msg._amb?.hold;
  const added = store.add(incoming, extended(msg._amb, { queued, hold: upstream }));
  if (queued) {
    writer.whenStored(() => send(RESPONSES, { ...msg, topic: 'stored', payload: { id: incoming.id } }));
    writer.hurry();
  }
  if (!added || msg._amb?.announced) return;
  const { lap, call, hold } = added;
  const spoken = register.spokenFor(lap.transponder);
  const _amb = extended(msg._amb, { hold });
  adapter.timed();
  send(LAPS, extended(msg, { topic: 'lap', payload: lap, spoken, driverClass: lap.driverClass, call, _amb }));
}

function takeCommands(adapter: Adapter, club: Club): void {
  const forgetting = new Forgetting(club, async (traces) => {
    for (const erase of adapter.slots.all(NAME_KEEPERS)) await erase(traces);
  });
  adapter.onCommand(REPLIES, { ...sessionCommands(club), ...lapCommands(club), ...driverCommands(club, forgetting) });

  // The power may have gone while a driver was being forgotten.
  const unfinished = club.register.people
    .records()
    .filter(({ erasure, mergedInto }) => erasure === 'begun' && !mergedInto);
  const finish = (): void => {
    for (const { name } of unfinished)
      adapter.dispatcher
        .run({ command: 'forget', name })
        .catch((error: unknown) => adapter.log('warn', asProblem(error)));
  };
  const timer = setTimeout(finish, STARTED_MS);
  adapter.onClose(() => clearTimeout(timer));
}

function start(adapter: Adapter, config: object): void {
  const { RED, node, slots, language } = adapter;
  const settings = readFields(sessionFields, config);
  const place = new StoragePlace(adapter, settings.folder);
  const { folder } = place;
  // The club's own names stay out of that folder, where forgetting a driver would not reach them.
  if (place.isSimulated) Object.assign(settings, { roster: SIMULATED_CARS, rosterFile: '' });
  settings.rosterFile &&= userPath(RED, settings.rosterFile);

  const view = new Throttle(VIEW_INTERVAL_MS, () => {
    heartbeat.refresh();
    showState(adapter, club, place);
    if (adapter.isWired(VIEW)) adapter.send(VIEW, { topic: 'view', payload: viewOf(club, slots, language) });
  });
  const changed = (): void => {
    view.request();
    adapter.changed();
  };
  const listener: ClubListener = {
    changed,
    warn: (problem) => adapter.log('warn', problem),
    put: (change) => adapter.send(CHANGES, change),
  };
  const club: Club = adapter.inherit({ key: folder, kind: Club, make: () => new Club(folder, listener) });
  club.attach(settings, listener, { slots, olderRenames: adapter.track?.changes.olderRenames() ?? [] });
  const followWires = (): void => {
    club.feed.isOn = adapter.isWired(CHANGES) && !club.isBroken;
  };
  followWires();
  adapter.onDeployed(followWires);
  clubs.set(node.id, club);
  const heartbeat = setTimeout(changed, HEARTBEAT_MS);
  changed();
  adapter.onClose(() => {
    clubs.delete(node.id);
    clearTimeout(heartbeat);
    view.close();
  });

  const wired = adapter.inherit({ key: `wires ${node.id}`, kind: HealthFromWires, make: () => new HealthFromWires() });
  if (slots.get(LOGBOOK)) adapter.log('warn', text('track.twoSessions'));
  adapter.fill(LOGBOOK, club);
  adapter.fill(RACE_SESSIONS, (session) => raceSession(club, session));
  adapter.fill(DRIVER_NAMES, (driverId) => club.register.nameOf(driverId));
  adapter.fill(CLUB_TIME, () => club.clock.now());
  adapter.fill(RUNNING_SESSION, () => club.currentSession().file);
  adapter.fill(WIRED_HEALTH, () => wired.health((id) => Boolean(RED.nodes.getNode(id))));
  place.offerToBackups(sessionFields.folder.fallback, club.store.writer);

  takeCommands(adapter, club);
  const routes = new LapRoutes(club, slots, language);
  const gotLap = adapter.expect('laps');
  adapter.onInput((msg, send) => {
    const query = httpQuery(msg);
    if (query) return routes.answer(query).then((response) => send(RESPONSES, { ...msg, ...response }));
    if (wired.take(msg)) return changed();
    const lap = checkPayload(lapSchema, msg.payload, 'lap');
    gotLap();
    // Simulated laps can still be spoken and shown where they cannot be stored.
    if (!place.takes(lap, msg)) return isSimulated(lap) ? send(LAPS, msg) : undefined;
    wired.heardLap(lap.transponder, slots.get(PAIRING_HEALTH) ? null : msg.advice);
    return takeLap(adapter, club, lap, msg, send);
  });
}

function answerAnyway(adapter: Adapter, problem: Problem, msg: Message, send: Send): boolean {
  if (!httpQuery(msg)) return false;
  send(RESPONSES, { ...msg, ...new StoreUnavailable(problem).response(adapter.language) });
  return true;
}

export = (RED: NodeAPI): void => {
  register(RED, 'amb-session', start, { keepsLaps: true, storesLaps: true, answerAnyway });
  RED.httpAdmin.get(
    '/amb-timing/amb-session/notes',
    RED.auth.needsPermission('amb-session.read'),
    ({ query: { id, language } }, response) => {
      const club = typeof id === 'string' ? clubs.get(id) : undefined;
      const notes = club ? notesOf(club) : [];
      response.json(notes.map((note) => oneLine(render(note, typeof language === 'string' ? language : 'en'))));
    },
  );
};
