import { devDependencies, name, version } from '../../package.json';
import { Canvas, COLOURS } from './canvas';
import * as presets from './presets';

const SERIAL = 'node-red-node-serialport';
const NOTES = [
  `This needs the module \`${SERIAL}\`.`,
  "Double-click **serial port**, press the pencil, and choose the device and the speed that the decoder's manual gives.",
  'Nothing can be sent again over a serial line, so a lost line marks the laps under way.',
];

export function serial(): Canvas {
  const canvas = new Canvas('serial', 'Serial decoder', 'A decoder on a serial port, with the speaker and the page.');
  canvas.startGroup('Timing', COLOURS.timing);
  canvas.comment([280, 70], 'Choose the serial port, set the shortest lap, and deploy', NOTES.join('\n\n'));
  const track = canvas.config('track', 'amb-track', { name: 'serial' }).id;
  const line = { serialport: '/dev/ttyUSB0', serialbaud: '9600', databits: '8', parity: 'none', stopbits: '1' };
  // The bytes go on as they come: amb-decoder-in finds the lines or frames in them.
  const cutting = { waitfor: '', newline: '20', bin: 'bin', out: 'time', addchar: '', responsetimeout: '10000' };
  const pins = { dtr: 'none', rts: 'none', cts: 'none', dsr: 'none' };
  const port = canvas.config('port', 'serial-port', { name: '', ...line, ...cutting, ...pins }).id;
  canvas.config('modules', 'global-config', {
    env: [],
    modules: { [SERIAL]: devDependencies[SERIAL].replace('^', ''), [name]: version },
  });

  canvas.add('bytes', 'serial in', [110, 170], { name: 'serial port', serial: port }, [['decoder']]);
  canvas.add('decoder', 'amb-decoder-in', [300, 170], { track, ...presets.decoder, source: 'input' }, [
    ['pair'],
    [],
    [],
    [],
  ]);
  canvas.add('pair', 'amb-lap-pair', [510, 200], { track, ...presets.pair }, [['session'], ['talk'], []]);
  canvas.add('session', 'amb-session', [710, 130], { track, ...presets.session, folder: 'amb-timing/laps-serial' }, [
    ['talk'],
    [],
    [],
    [],
    [],
  ]);
  canvas.startGroup('Speaker and page', COLOURS.outputs);
  canvas.add('talk', 'amb-talk', [940, 200], { track, ...presets.talk }, [[], [], []]);
  canvas.add('site', 'amb-board', [950, 90], { track, path: '/amb/serial' });
  return canvas;
}
