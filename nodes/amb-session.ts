import type { NodeAPI } from 'node-red';
import { Reports } from './board/reports';
import { Routes } from './board/routes';
import { claimFolder } from './disk/folder-claim';
import { type Adapter, type Message, type Send, register, userPath } from './red/adapter';
import { httpQuery } from './red/http-query';
import { sessionCommands } from './session/commands';
import { sessionFields } from './session/settings';
import { Track } from './session/track';
import { checkPayload, lapSchema } from './shared/messages';
import { readFields } from './shared/settings';
import { Problem, type Text, text } from './shared/texts';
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

function takeLap({ store, roster, neighbours }: Track, msg: Message, send: Send): void {
  const incoming = checkPayload(lapSchema, msg.payload, 'lap');
  const { driver, spoken, class: driverClass } = roster.identify(incoming.transponder);
  const added = store.add(incoming, driver, msg._amb?.hold);
  neighbours.heardDecoder();
  if (added)
    send(LAPS, {
      ...msg,
      topic: 'lap',
      payload: added.lap,
      spoken,
      driverClass,
      _amb: { ...msg._amb, hold: added.hold },
    });
}

export = (RED: NodeAPI): void =>
  register(RED, 'amb-session', (adapter, config) => {
    const settings = readFields(sessionFields, config);
    settings.folder = userPath(RED, settings.folder);
    settings.rosterFile &&= userPath(RED, settings.rosterFile);
    adapter.onClose(claimFolder(settings.folder));

    const view = new Throttle(VIEW_INTERVAL_MS, () => {
      heartbeat.refresh();
      showState(adapter, track);
      adapter.send(VIEW, { topic: 'view', payload: reports.view() });
    });
    const changed = (): void => view.request();
    const track: Track = new Track(settings, { changed, warn: (problem) => adapter.log('warn', problem) });
    const translate = (message: Text): string => adapter.translate(message);
    const reports = new Reports(track, translate);
    const routes = new Routes(track.store.sessions, reports, translate);
    const heartbeat = setTimeout(changed, HEARTBEAT_MS);
    let closing = false;
    changed();

    adapter.onCommand(REPLIES, sessionCommands(track, changed));
    adapter.onInput((msg, send) => {
      const query = httpQuery(msg);
      if (query) return routes.answer(query).then((response) => send(RESPONSES, { ...msg, ...response }));
      // The outbox could no longer be given this lap, so it is left for the decoder to replay.
      if (closing) return undefined;
      if (track.neighbours.take(msg.topic, msg.payload, msg.counters)) return changed();
      if (msg.topic !== 'session') return takeLap(track, msg, send);
      if (typeof msg.payload !== 'string')
        throw new Problem('message.invalid', { kind: 'session', field: 'msg.payload' });
      return void track.store.sessions.start(msg.payload);
    });
    adapter.onClose(() => {
      closing = true;
      clearTimeout(heartbeat);
      view.close();
      return track.close();
    });
  });
