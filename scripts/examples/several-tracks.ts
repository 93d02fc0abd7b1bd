import { Canvas, COLOURS } from './canvas';
import { addDashboardPage, addFrame } from './dashboard';
import * as presets from './presets';

const TRACKS = ['North', 'South'];

function addBroker(canvas: Canvas, name: string, clientid: string): string {
  // With a client id and no clean session, the board gets the lap that is waiting as soon as it is back.
  const session = {
    clientid,
    cleansession: clientid === '',
    protocolVersion: 4,
    keepalive: 60,
    autoUnsubscribe: false,
  };
  const address = { broker: 'localhost', port: 1883, autoConnect: true, usetls: false };
  return canvas.config(name, 'mqtt-broker', { name, ...address, ...session }).id;
}

const subscription = (topic: string, broker: string): Record<string, unknown> => ({
  topic,
  broker,
  qos: '1',
  datatype: 'json',
  nl: false,
  rap: true,
  rh: 0,
  inputs: 0,
});

function addPublisher(canvas: Canvas, track: string, y: number, broker: string): void {
  const key = (name: string): string => `${track} ${name}`;
  const slug = track.toLowerCase();
  const publish = (name: string, topic: string, qos: string): Record<string, unknown> => ({
    name,
    topic,
    qos,
    retain: 'false',
    broker,
  });
  const outbox = { ...presets.outbox, folder: `amb-timing/outbox-${slug}`, timeout: 5 };
  canvas.startGroup(`On the Pi at the ${track} track`, COLOURS.timing);
  canvas.add(key('decoder'), 'amb-decoder-in', [160, y + 120], { ...presets.decoder, name: key('decoder') }, [
    [key('pair')],
    [key('topic')],
    [],
    [],
  ]);
  canvas.add(key('pair'), 'amb-lap-pair', [410, y + 100], presets.pair, [[key('outbox')], [], []]);
  canvas.add(key('outbox'), 'amb-outbox', [660, y + 50], outbox, [[key('publish')], [], []]);
  canvas.add(key('publish'), 'mqtt out', [870, y + 30], publish('publish laps', `amb/${slug}/lap`, '1'));
  // At QoS 0 the broker keeps no status for a board that is off, so they cannot crowd laps out.
  canvas.add(
    key('topic'),
    'change',
    [660, y + 170],
    { name: `amb/${slug}/…`, rules: [presets.set('topic', `"amb/${slug}/" & topic`)] },
    [[key('publish state')]],
  );
  canvas.add(key('publish state'), 'mqtt out', [870, y + 170], publish('publish status', '', '0'));
  canvas.add(key('receipts'), 'mqtt in', [170, y - 10], subscription(`amb/${slug}/board/stored`, broker), [
    [key('stored')],
  ]);
  canvas.add(
    key('stored'),
    'change',
    [420, y - 10],
    { name: 'the board has it', rules: [presets.set('topic', '"stored"')] },
    [[key('outbox')]],
  );
  canvas.add(
    key('link state'),
    'status',
    [140, y + 45],
    { name: 'broker state', scope: [canvas.id(key('receipts'))] },
    [[key('retry')]],
  );
  canvas.add(
    key('retry'),
    'change',
    [410, y + 45],
    { name: 'try again now', rules: [presets.set('topic', '"retryuploads"')] },
    [[key('outbox')]],
  );
}

function addSubscriber(canvas: Canvas, track: string, y: number, broker: string): void {
  const key = (name: string): string => `${track} ${name}`;
  const slug = track.toLowerCase();
  const rules = [presets.set('topic', '$split(topic, "/")[-1]'), presets.set('acknowledge', 'true')];
  const shared = { track: canvas.config(key('track'), 'amb-track', { name: track }).id };
  const session = {
    ...shared,
    ...presets.session,
    name: key('session'),
    title: track,
    folder: `amb-timing/laps-${slug}`,
  };
  canvas.add(key('subscribe'), 'mqtt in', [150, y], subscription(`amb/${slug}/+`, broker), [[key('kind')]]);
  canvas.add(key('kind'), 'change', [370, y], { name: 'restore the topic', rules }, [[key('session')]]);
  canvas.add(key('session'), 'amb-session', [590, y], session, [[], [], [], [key('receipt')], []]);
  canvas.add(key('site'), 'amb-board', [140, y + 55], { ...shared, name: key('board'), path: `/amb/${slug}` });
  canvas.add(key('receipt'), 'mqtt out', [810, y + 20], {
    name: 'it is stored',
    topic: `amb/${slug}/board/stored`,
    qos: '1',
    retain: 'false',
    broker,
  });
}

export function severalTracks(): Canvas {
  const canvas = new Canvas(
    'several-tracks',
    'Several tracks',
    'Each track pairs its own laps and publishes them. The board keeps a store, and so records, for each.',
  );
  canvas.comment(
    [310, 40],
    "Type in the decoders' and the broker's addresses, and deploy",
    'It all runs on one Pi as it is. To spread it, import it on each Pi and delete the groups that belong elsewhere.\n\nThe broker is set twice: once for the tracks, and once for the board. Simulated laps are not published.',
  );
  const forTracks = addBroker(canvas, 'broker for the tracks', '');
  const forBoard = addBroker(canvas, 'broker for the board', 'amb-board');
  TRACKS.forEach((track, index) => addPublisher(canvas, track, 130 + 280 * index, forTracks));
  canvas.startGroup('On the Pi with the board', COLOURS.outputs);
  addDashboardPage(canvas, { name: 'Tracks', path: '/tracks' });
  TRACKS.forEach((track, index) => addSubscriber(canvas, track, 700 + 130 * index, forBoard));
  addFrame(
    canvas,
    'boards',
    [820, 910],
    TRACKS.map((track) => `amb/${track.toLowerCase()}`),
  );
  return canvas;
}
