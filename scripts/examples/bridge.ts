import { Canvas, COLOURS } from './canvas';
import { addDashboardPage, addFrame, addLapTable, addPage, addPanel } from './dashboard';
import * as presets from './presets';

const FIRST_STEPS = [
  'Simulated laps are stored apart, and never uploaded. The address of their page is shown under **amb-board**.',
  'For real cars, double-click **amb-decoder-in**, and type in the address. In **amb-lap-pair**, set the shortest lap a little under the track record.',
  "To run the timer from a phone, double-click **amb-board**, press the pencil beside **Timer**, and set the desk's password.",
];
const UPLOAD_NOTES = [
  'Double-click **upload URL**. While it is blank, nothing is sent and nothing queues.',
  'Keep the Catch node: it is how the outbox learns of a blank URL, and it keeps the URL out of the log.',
];

const LAP_ROW =
  '{ "Driver": (payload.driver ? payload.driver : payload.transponder) & (payload.simulated ? " (simulated)" : ""), "Lap": payload.lapNumber, "Seconds": payload.struck ? "struck out" : $formatNumber(payload.lapTimeMs / 1000, "0.000") & (payload.doubt ? " ?" : "") }';

export function bridge(): Canvas {
  const canvas = new Canvas(
    'bridge',
    'Lap timer',
    'Laps travel on the wires. Commands and health travel through the timer that these nodes name.',
  );
  const track = canvas.config('track', 'amb-track', { name: 'lap timer' }).id;

  canvas.startGroup('Timing', COLOURS.timing);
  canvas.comment(
    [320, 300],
    "Deploy to see simulated cars. Then type in your decoder's address.",
    FIRST_STEPS.join('\n\n'),
  );
  canvas.add('decoder', 'amb-decoder-in', [140, 490], { track, ...presets.decoder }, [['pair', 'race'], [], [], []]);
  canvas.add('pair', 'amb-lap-pair', [350, 440], { track, ...presets.pair }, [['session'], ['to talk'], []]);
  canvas.add('session', 'amb-session', [540, 380], { track, ...presets.session }, [
    ['server', 'talk', 'outbox', 'list'],
    [],
    [],
    [],
    ['list'],
  ]);
  canvas.add('race', 'amb-race', [350, 560], { track, ...presets.race }, [['to talk'], [], []]);

  canvas.startGroup('Upload', COLOURS.upload);
  canvas.comment([850, 60], "To upload, type in the server's URL", UPLOAD_NOTES.join('\n\n'));
  canvas.linkIn('outbox input', [705, 110], 'answers', ['outbox']);
  canvas.add('outbox', 'amb-outbox', [820, 130], { track, ...presets.outbox }, [['upload'], [], []]);
  canvas.add('upload', 'http request', [1020, 110], { name: 'upload URL', ...presets.upload }, [['upload answers']]);
  canvas.add('upload errors', 'catch', [1020, 150], presets.catching(canvas.id('upload')), [['upload answers']]);
  canvas.linkOut('upload answers', [1145, 130], 'answers', ['outbox input']);

  canvas.startGroup('Listeners, table and speaker', COLOURS.outputs);
  canvas.add('server', 'tcp-command-server', [840, 290], { track, ...presets.server, allowClose: true }, [[]]);
  addDashboardPage(canvas, { name: 'Laps', path: '/laps' });
  addPage(canvas, 'table page', { name: 'Latest laps', path: '/latest', order: 2 });
  addLapTable(canvas, [790, 420], LAP_ROW, { group: addPanel(canvas, 'table page'), order: 1, width: 0, height: 0 });
  canvas.add('to talk', 'junction', [1000, 550], {}, [['talk']]);
  canvas.add('talk', 'amb-talk', [1110, 350], { track, ...presets.talk }, [[], [], []]);

  canvas.startGroup('Screens, which need no wires', COLOURS.screens);
  canvas.add('site', 'amb-board', [120, 80], { track, path: '/amb' });
  canvas.add('scoreboard', 'amb-rmonitor', [130, 160], { track, ...presets.rmonitor });
  addFrame(canvas, 'board', [470, 160], ['amb']);
  return canvas;
}
