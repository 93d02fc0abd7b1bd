import { Canvas, COLOURS } from './canvas';
import * as presets from './presets';

export function core(): Canvas {
  const canvas = new Canvas(
    'core',
    'Core nodes',
    'Speaks laps and streams them to TCP clients. It stores none, and needs no other module.',
  );
  const track = canvas.config('track', 'amb-track', { name: 'core nodes' }).id;
  canvas.startGroup('Timing', COLOURS.timing);
  canvas.comment(
    [320, 70],
    "Deploy to see simulated cars. Then type in your decoder's address.",
    'Try `nc localhost 3457`, and type `/listen` or `/help`. Commands reach the other nodes through their timer.',
  );
  canvas.add('decoder', 'amb-decoder-in', [140, 180], { track, ...presets.decoder }, [['pair'], [], [], []]);
  canvas.add('pair', 'amb-lap-pair', [400, 160], { track, ...presets.pair }, [['server', 'talk'], ['talk'], []]);
  canvas.startGroup('Listeners and speaker', COLOURS.outputs);
  canvas.add('server', 'tcp-command-server', [800, 100], { track, ...presets.server, port: 3457 }, [[]]);
  canvas.add('talk', 'amb-talk', [760, 190], { track, ...presets.talk }, [[], [], []]);
  return canvas;
}
