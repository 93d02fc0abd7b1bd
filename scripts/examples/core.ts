import { Canvas } from './canvas';
import * as presets from './presets';

export function core(): Canvas {
  const canvas = new Canvas(
    'core',
    'Core nodes',
    'Speaks laps and streams them to TCP clients. It stores none, and needs no other module.',
  );
  canvas.startGroup('Timing, speaker and listeners', '#ffefbf');
  canvas.comment(
    [260, 60],
    "Type in the decoder's address, and deploy",
    'Then try `nc localhost 3457`, and type `/listen` or `/help`.',
  );
  canvas.linkIn('decoder commands', [75, 200], 'commands', ['decoder', 'pair']);
  canvas.add('decoder', 'amb-decoder-in', [200, 120], presets.decoder, [['pair'], [], ['decoder replies'], []]);
  canvas.linkOut('decoder replies', [480, 260], 'replies', ['replies'], true);
  canvas.add('pair', 'amb-lap-pair', [420, 190], presets.pair, [['server', 'talk'], ['talk'], ['decoder replies']]);
  canvas.linkIn('talk commands', [555, 60], 'commands', ['talk']);
  canvas.add('talk', 'amb-talk', [680, 100], presets.talk, [[], [], ['talk replies']]);
  canvas.linkOut('talk replies', [910, 120], 'replies', ['replies'], true);
  canvas.linkIn('replies', [555, 220], 'replies', ['server']);
  canvas.add('server', 'tcp-command-server', [720, 180], { ...presets.server, port: 3457 }, [['commands']]);
  canvas.linkOut('commands', [930, 180], 'commands', ['decoder commands', 'talk commands'], true);
  return canvas;
}
