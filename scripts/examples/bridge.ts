import { Canvas } from './canvas';
import { addBoard, addDashboardPage } from './dashboard';
import * as presets from './presets';

const ROUTES = ['laps', 'laps.csv', 'board', 'health', 'driver', 'sessions', 'records'];

export function bridge(): Canvas {
  const canvas = new Canvas('bridge', 'Lap timer', "Type the decoder's address into **amb-decoder-in**, deploy, and open `/dashboard`.\n\nThe dashboard needs the module `@flowfuse/node-red-dashboard`.");

  canvas.startGroup('Timing', '#ffefbf');
  canvas.comment([260, 60], "1. Type in the decoder's address, and deploy", 'Double-click **amb-decoder-in**. The lap bounds are in **amb-lap-pair**, and the drivers in **amb-session**.');
  canvas.linkIn('decoder commands', [75, 140], 'commands', ['decoder']);
  canvas.add('decoder', 'amb-decoder-in', [200, 140], presets.decoder, [['pair'], ['session'], ['decoder replies'], []]);
  canvas.linkOut('decoder replies', [440, 170], 'replies', ['replies'], true);
  canvas.add('pair', 'amb-lap-pair', [470, 100], presets.pair, [['session'], ['session']]);
  canvas.linkIn('session input', [555, 190], 'commands, requests, backlog', ['session']);
  canvas.add('session', 'amb-session', [700, 140], presets.session, [['laps'], ['board'], ['session replies'], ['responses']]);
  canvas.linkOut('laps', [900, 60], 'laps', ['server laps', 'talk input', 'outbox input'], true);
  addDashboardPage(canvas);
  addBoard(canvas, 'board', [900, 100], { routes: '/amb', width: 12, order: 1 });
  canvas.linkOut('session replies', [900, 140], 'replies', ['replies'], true);
  canvas.linkOut('responses', [910, 180], 'responses', ['to response'], true);

  canvas.startGroup('Listeners and commands', '#dbcbe7');
  canvas.linkIn('server laps', [75, 280], 'laps', ['server']);
  canvas.linkIn('replies', [75, 320], 'replies', ['server']);
  canvas.add('server', 'tcp-command-server', [240, 300], { ...presets.server, allowClose: true }, [['commands']]);
  canvas.linkOut('commands', [450, 300], 'commands', ['decoder commands', 'session input', 'talk input', 'outbox input'], true);

  canvas.startGroup('Speaker', '#ffd8c2');
  canvas.linkIn('talk input', [605, 290], 'laps, commands', ['talk']);
  canvas.add('talk', 'amb-talk', [720, 290], presets.talk, [[], [], ['talk replies']]);
  canvas.linkOut('talk replies', [920, 300], 'replies', ['replies'], true);

  canvas.startGroup('Upload', '#c8e7a7');
  canvas.comment([240, 420], "2. To upload, type in the server's URL", 'Double-click **upload URL**. While it is blank, nothing is sent and nothing queues.\n\nKeep the Catch node: it is how the outbox learns of a blank URL, and it keeps the URL out of the log.');
  canvas.linkIn('outbox input', [75, 480], 'laps, commands, answers', ['outbox']);
  canvas.add('outbox', 'amb-outbox', [230, 480], presets.outbox, [['upload'], ['backlog'], ['outbox replies']]);
  canvas.add('upload', 'http request', [450, 470], { name: 'upload URL', ...presets.upload }, [['upload answers']]);
  canvas.linkOut('upload answers', [565, 470], 'answers', ['outbox input']);
  canvas.linkOut('backlog', [440, 530], 'backlog', ['session input'], true);
  canvas.linkOut('outbox replies', [430, 570], 'replies', ['replies'], true);
  canvas.add('upload errors', 'catch', [150, 570], { name: 'upload errors', scope: [canvas.id('upload')], uncaught: false }, [['error answers']]);
  canvas.linkOut('error answers', [265, 570], 'answers', ['outbox input']);

  canvas.startGroup('Routes (read-only)', '#bfdbef');
  ROUTES.forEach((route, index) => {
    canvas.add(route + ' route', 'http in', [750, 420 + 35 * index], { url: `/amb/${route}`, ...presets.route }, [['requests']]);
  });
  canvas.linkOut('requests', [945, 525], 'requests', ['session input']);
  canvas.linkIn('to response', [685, 680], 'responses', ['response']);
  canvas.add('response', 'http response', [790, 680], presets.response);
  return canvas;
}
