import type { NodeAPI } from 'node-red';
import { extended } from './base/extended';
import { checkPayload, lapSchema } from './base/messages';
import { readFields } from './base/settings';
import { type Problem, asStatus, oneLine, render, text } from './base/texts';
import { Throttle } from './base/throttle';
import { sessionCommands } from './club/sessions/commands';
import { Logbook, type LogbookListener } from './club/sessions/logbook';
import { sessionFields } from './club/sessions/settings';
import { httpQuery } from './compat/http-query';
import { viewOf } from './compat/view';
import { unavailable } from './http/routes/responses';
import { Routes } from './http/routes/routes';
import { type Adapter, register, userPath } from './runtime/adapter';
import type { Message, Send } from './runtime/message';
import { StoredFiles } from './storage/stored-files';

const LAPS = 0;
const VIEW = 1;
const REPLIES = 2;
const RESPONSES = 3;
const VIEW_INTERVAL_MS = 1000;
/** The view goes out this often even if nothing happens: cars leave the track, and the decoder falls silent, unannounced. */
const HEARTBEAT_MS = 5000;

/** The running nodes' logbooks, for their dialogs. */
const logbooks = new Map<string, Logbook>();

function showState(adapter: Adapter, { logbook: { store, sources }, reports }: Routes): void {
  if (store.writer.problem) return adapter.fail(store.writer.problem);
  adapter.recover(text('session.storing'));
  const state = text('session.laps', { label: store.sessions.current.label, laps: reports.current().lapCount });
  const [note] = sources.notes;
  if (sources.problem) adapter.status('yellow', sources.problem);
  else if (note)
    adapter.status(
      sources.hasLostRows ? 'yellow' : 'green',
      text('session.notes', { state, count: sources.notes.length, note }),
    );
  else adapter.status('green', state);
}

function takeLap(adapter: Adapter, { store, roster, neighbours }: Logbook, msg: Message, send: Send): void {
  const incoming = checkPayload(lapSchema, msg.payload, 'lap');
  const { writer } = store;
  const queued = Boolean(msg.acknowledge);
  // Its sender tries again until it is acknowledged.
  if (queued && !writer.hasRoom) return;
  if (writer.isRefusing) adapter.keep({ ...msg, _amb: { ...msg._amb, announced: true } });
  const added = store.add(
    incoming,
    extended(msg._amb, { queued, hold: writer.isRefusing ? undefined : msg._amb?.hold }),
  );
  neighbours.heardLap(incoming.transponder, msg.advice);
  if (queued) {
    writer.whenStored(() => send(RESPONSES, { ...msg, topic: 'stored', payload: { id: incoming.id } }));
    writer.hurry();
  }
  if (!added || msg._amb?.announced) return;
  const { lap, call, hold } = added;
  const { spoken } = roster.identify(lap.transponder);
  const _amb = extended(msg._amb, { hold });
  send(LAPS, extended(msg, { topic: 'lap', payload: lap, spoken, driverClass: lap.driverClass, call, _amb }));
}

function start(adapter: Adapter, config: object): void {
  const { RED, translate, track } = adapter;
  const settings = readFields(sessionFields, config);
  const folder = userPath(RED, settings.folder);
  settings.rosterFile &&= userPath(RED, settings.rosterFile);

  const view = new Throttle(VIEW_INTERVAL_MS, () => {
    heartbeat.refresh();
    showState(adapter, routes);
    if (adapter.isWired(VIEW)) adapter.send(VIEW, { topic: 'view', payload: viewOf(routes.reports, translate) });
  });
  const changed = (): void => {
    view.request();
    track?.changed();
  };
  const listener: LogbookListener = { changed, warn: (problem) => adapter.log('warn', problem) };
  const logbook: Logbook = adapter.inherit({ key: folder, kind: Logbook, make: () => new Logbook(folder, listener) });
  logbook.attach(settings, listener);
  if (track?.find(Logbook)) adapter.log('warn', text('track.twoSessions'));
  else if (track) {
    logbook.neighbours = track.neighbours;
    track.now = () => logbook.store.sessions.clock.now();
  }
  adapter.offer(logbook);
  adapter.offer(new StoredFiles(folder, sessionFields.folder.fallback, logbook.store.writer));
  logbooks.set(adapter.node.id, logbook);
  const routes = new Routes(logbook, translate);
  const heartbeat = setTimeout(changed, HEARTBEAT_MS);
  changed();

  adapter.onCommand(REPLIES, sessionCommands(logbook, changed));
  adapter.onInput((msg, send) => {
    const query = httpQuery(msg);
    if (query) return routes.answer(query).then((response) => send(RESPONSES, { ...msg, ...response }));
    if (logbook.neighbours.take(msg)) return changed();
    return takeLap(adapter, logbook, msg, send);
  });
  adapter.onClose(() => {
    logbooks.delete(adapter.node.id);
    clearTimeout(heartbeat);
    view.close();
  });
}

function answerAnyway(adapter: Adapter, problem: Problem, msg: Message, send: Send): boolean {
  if (!httpQuery(msg)) return false;
  send(RESPONSES, { ...msg, ...unavailable(adapter.translate(asStatus(problem))) });
  return true;
}

export = (RED: NodeAPI): void => {
  register(RED, 'amb-session', start, { keepsLaps: true, answerAnyway });
  RED.httpAdmin.get(
    '/amb-timing/amb-session/notes',
    RED.auth.needsPermission('amb-session.read'),
    ({ query: { id, language } }, response) => {
      const notes = (typeof id === 'string' && logbooks.get(id)?.sources.notes) || [];
      response.json(notes.map((note) => oneLine(render(note, typeof language === 'string' ? language : 'en'))));
    },
  );
};
