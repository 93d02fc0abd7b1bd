import { Canvas } from './canvas';
import { addDashboardPage, addFrame, addLapTable, addPage, addPanel } from './dashboard';
import * as presets from './presets';

const FIRST_STEPS = [
  'Double-click **amb-decoder-in** for the address.',
  'Double-click **amb-lap-pair**, and set the shortest lap a little under the track record.',
  'Deploy, and open the address that is shown under **amb-board**.',
  "To run the timer from a phone, double-click **amb-board**, press the pencil beside **Track**, and set the desk's password.",
];
const UPLOAD_NOTES = [
  'Double-click **upload URL**. While it is blank, nothing is sent and nothing queues.',
  'Keep the Catch node: it is how the outbox learns of a blank URL, and it keeps the URL out of the log.',
];

/** It shows the transponder and no name, since `/forget` cannot reach a stock table. */
const LAP_ROW =
  '{ "Transponder": payload.transponder, "Lap": payload.lapNumber, "Seconds": $formatNumber(payload.lapTimeMs / 1000, "0.000") & (payload.doubt ? " ?" : "") }';

export function bridge(): Canvas {
  const canvas = new Canvas(
    'bridge',
    'Lap timer',
    'Laps travel on the wires. Commands and health travel through the track that these nodes name.',
  );
  const track = canvas.config('track', 'amb-track', { name: '' }).id;
  canvas.comment(
    [320, 40],
    "1. Type in the decoder's address and the shortest lap, and deploy",
    FIRST_STEPS.join('\n\n'),
  );

  canvas.add('decoder', 'amb-decoder-in', [140, 140], { track, ...presets.decoder }, [['pair', 'race'], [], [], []]);
  canvas.add('race', 'amb-race', [370, 100], { track, ...presets.race }, [['talk'], []]);
  canvas.add('pair', 'amb-lap-pair', [380, 170], { track, ...presets.pair }, [['session'], ['talk'], []]);
  canvas.add('session', 'amb-session', [580, 240], { track, ...presets.session }, [
    ['server', 'talk', 'outbox', 'list'],
    [],
    [],
    [],
  ]);
  canvas.add('talk', 'amb-talk', [800, 130], { track, ...presets.talk }, [[], [], []]);
  canvas.add('server', 'tcp-command-server', [840, 200], { track, ...presets.server, allowClose: true }, [[]]);

  canvas.add('outbox', 'amb-outbox', [850, 290], { track, ...presets.outbox }, [['upload'], [], []]);
  canvas.add('upload', 'http request', [1040, 280], { name: 'upload URL', ...presets.upload }, [['upload answers']]);
  canvas.add('upload errors', 'catch', [1040, 340], presets.catching(canvas.id('upload')), [['upload answers']]);
  canvas.linkOut('upload answers', [1155, 310], 'answers', ['outbox input']);
  canvas.linkIn('outbox input', [735, 345], 'answers', ['outbox']);
  canvas.comment([900, 400], "2. To upload, type in the server's URL", UPLOAD_NOTES.join('\n\n'));

  canvas.add('site', 'amb-board', [130, 330], { track, path: '/amb' });
  canvas.add('scoreboard', 'amb-rmonitor', [430, 400], { track, ...presets.rmonitor });
  addDashboardPage(canvas, { name: 'Laps', path: '/laps' });
  addFrame(canvas, 'board', [150, 400], ['amb']);
  addPage(canvas, 'table page', { name: 'Latest laps', path: '/latest', order: 2 });
  addLapTable(canvas, [820, 470], LAP_ROW, { group: addPanel(canvas, 'table page'), order: 1, width: 0, height: 0 });
  return canvas;
}
