import { Canvas } from './canvas';
import { addBoard, addDashboardPage } from './dashboard';
import * as presets from './presets';

const TRACKS = ['North', 'South'];

function addBroker(canvas: Canvas, name: string, clientid: string): string {
  // With a client id and no clean session, the broker keeps laps for the board while that is off.
  return canvas.config(name, 'mqtt-broker', { name, broker: 'localhost', port: 1883, clientid, cleansession: clientid === '', autoConnect: true, usetls: false, protocolVersion: 4, keepalive: 60, autoUnsubscribe: false }).id;
}

function addPublisher(canvas: Canvas, track: string, y: number, broker: string): void {
  const key = (name: string): string => `${track} ${name}`;
  canvas.startGroup(`On the Pi at the ${track} track`, '#ffefbf');
  canvas.add(key('decoder'), 'amb-decoder-in', [160, y], { ...presets.decoder, name: key('decoder') }, [[key('pair')], [key('topic')], [], []]);
  canvas.add(key('pair'), 'amb-lap-pair', [370, y - 40], presets.pair, [[key('topic')], []]);
  canvas.add(key('topic'), 'change', [590, y], { name: `amb/${track.toLowerCase()}/…`, rules: [presets.set('topic', `"amb/${track.toLowerCase()}/" & topic`)] }, [[key('publish')]]);
  canvas.add(key('publish'), 'mqtt out', [780, y], { name: 'publish', topic: '', qos: '1', retain: 'false', broker });
}

function addSubscriber(canvas: Canvas, track: string, y: number, broker: string, order: number): void {
  const [key, slug] = [(name: string): string => `${track} ${name}`, track.toLowerCase()];
  canvas.add(key('subscribe'), 'mqtt in', [150, y], { topic: `amb/${slug}/+`, qos: '1', datatype: 'json', broker, nl: false, rap: true, rh: 0, inputs: 0 }, [[key('kind')]]);
  canvas.add(key('kind'), 'change', [370, y], { name: 'restore the topic', rules: [presets.set('topic', '$split(topic, "/")[-1]')] }, [[key('session')]]);
  canvas.add(key('routes'), 'http in', [330, y + 50], { url: `/amb/${slug}/:route`, ...presets.route }, [[key('session')]]);
  canvas.add(key('session'), 'amb-session', [590, y + 25], { ...presets.session, name: key('session'), title: track, folder: `amb-timing/laps-${slug}` }, [[], [key('board')], [], [key('response')]]);
  addBoard(canvas, key('board'), [790, y], { routes: `/amb/${slug}`, width: 6, order });
  canvas.add(key('response'), 'http response', [770, y + 50], presets.response);
}

export function severalTracks(): Canvas {
  const canvas = new Canvas('several-tracks', 'Several tracks', 'Each track pairs its own laps and publishes them. The board keeps a store, and so records, for each.');
  canvas.comment([310, 40], "Type in the decoders' and the broker's addresses, and deploy", 'It all runs on one Pi as it is. To spread it, import it on each Pi and delete the groups that belong elsewhere.\n\nThe broker is set twice: once for the tracks, and once for the board.');
  const [forTracks, forBoard] = [addBroker(canvas, 'broker for the tracks', ''), addBroker(canvas, 'broker for the board', 'amb-board')];
  TRACKS.forEach((track, index) => addPublisher(canvas, track, 160 + 170 * index, forTracks));
  canvas.startGroup('On the Pi with the board', '#bfdbef');
  addDashboardPage(canvas);
  TRACKS.forEach((track, index) => addSubscriber(canvas, track, 460 + 120 * index, forBoard, index + 1));
  return canvas;
}
