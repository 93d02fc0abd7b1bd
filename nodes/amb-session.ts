import type { NodeAPI } from 'node-red';
import { Reports } from './board/reports';
import { Routes, unavailable } from './board/routes';
import { type Adapter, register, userPath } from './red/adapter';
import { httpQuery } from './red/http-query';
import type { Message, Send } from './red/message';
import { sessionCommands } from './session/commands';
import { sessionFields } from './session/settings';
import type { StoreListener } from './session/store';
import { Track } from './session/track';
import { checkPayload, lapSchema } from './shared/messages';
import { readFields } from './shared/settings';
import { type Problem, asStatus, text } from './shared/texts';
import { Throttle } from './shared/throttle';

const [LAPS, VIEW, REPLIES, RESPONSES] = [0, 1, 2, 3];
const VIEW_INTERVAL_MS = 1000;
/** The view goes out this often even if nothing happens: cars leave the track, and the decoder falls silent, unannounced. */
const HEARTBEAT_MS = 5000;

function showState(adapter: Adapter, { store, rosterProblem }: Track): void {
  const { label, board } = store.sessions.current;
  if (store.writer.problem) return adapter.fail(store.writer.problem);
  adapter.recover(text('session.storing'));
  if (rosterProblem) adapter.status('yellow', rosterProblem);
  else adapter.status('green', text('session.laps', { label, laps: board.lapCount }));
}

function takeLap(adapter: Adapter, { store, roster, neighbours }: Track, msg: Message, send: Send): void {
  const incoming = checkPayload(lapSchema, msg.payload, 'lap');
  const { writer } = store;
  // Its sender tries again until it is acknowledged.
  if (msg.acknowledge && !writer.hasRoom) return;
  const { driver, spoken, class: driverClass } = roster.identify(incoming.transponder);
  if (writer.isRefusing) adapter.keep({ ...msg, _amb: { ...msg._amb, announced: true } });
  const added = store.add(incoming, driver, writer.isRefusing ? undefined : msg._amb?.hold);
  neighbours.heardDecoder();
  if (msg.acknowledge) {
    writer.whenStored(() => send(RESPONSES, { ...msg, topic: 'stored', payload: { id: incoming.id } }));
    writer.hurry();
  }
  if (!added || msg._amb?.announced) return;
  const _amb = { ...msg._amb, hold: added.hold };
  send(LAPS, { ...msg, topic: 'lap', payload: added.lap, spoken, driverClass, _amb });
}

function start(adapter: Adapter, config: object): void {
  const { RED, translate } = adapter;
  const settings = readFields(sessionFields, config);
  const folder = userPath(RED, settings.folder);
  settings.rosterFile &&= userPath(RED, settings.rosterFile);

  const view = new Throttle(VIEW_INTERVAL_MS, () => {
    heartbeat.refresh();
    showState(adapter, track);
    adapter.send(VIEW, { topic: 'view', payload: reports.view() });
  });
  const changed = (): void => view.request();
  const listener: StoreListener = { changed, warn: (problem) => adapter.log('warn', problem) };
  const track: Track = adapter.inherit({ key: folder, kind: Track, make: () => new Track(folder, listener) });
  track.attach(settings, listener);
  const reports = new Reports(track, translate);
  const routes = new Routes(track.store.sessions, reports, translate);
  const heartbeat = setTimeout(changed, HEARTBEAT_MS);
  changed();

  adapter.onCommand(REPLIES, sessionCommands(track, changed));
  adapter.onInput((msg, send) => {
    const query = httpQuery(msg);
    if (query) return routes.answer(query).then((response) => send(RESPONSES, { ...msg, ...response }));
    if (track.neighbours.take(msg.topic, msg.payload, msg.counters)) return changed();
    return takeLap(adapter, track, msg, send);
  });
  adapter.onClose(() => {
    clearTimeout(heartbeat);
    view.close();
  });
}

function answerAnyway(adapter: Adapter, problem: Problem, msg: Message, send: Send): boolean {
  if (!httpQuery(msg)) return false;
  send(RESPONSES, { ...msg, ...unavailable(adapter.translate(asStatus(problem))) });
  return true;
}

export = (RED: NodeAPI): void => register(RED, 'amb-session', start, { keepsLaps: true, answerAnyway });
