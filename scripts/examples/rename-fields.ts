import { Canvas, COLOURS } from './canvas';
import * as presets from './presets';

const OLD_NAMES =
  '{\n  "TransponderId": payload.transponder,\n  "LapSeconds": payload.lapTimeMs / 1000,\n  "Timestamp": payload.time\n}';

export function renameFields(): Canvas {
  const canvas = new Canvas(
    'rename-fields',
    'Rename fields',
    'Uploads laps under the field names that an existing server expects.',
  );
  canvas.startGroup('Upload to an existing server', COLOURS.upload);
  canvas.comment(
    [320, 70],
    "Type in the decoder's address, your server's names, and its URL",
    "The names in **your server's names** are made up: AMB-Listener's own are not known. Look at what your server reads. Simulated laps are not uploaded.",
  );
  canvas.add('decoder', 'amb-decoder-in', [140, 140], presets.decoder, [['pair'], [], [], []]);
  canvas.add('pair', 'amb-lap-pair', [360, 120], presets.pair, [['outbox'], [], []]);
  canvas.linkIn('answers', [455, 190], 'answers', ['outbox']);
  canvas.add('outbox', 'amb-outbox', [570, 140], { ...presets.outbox, folder: 'amb-timing/outbox-renamed' }, [
    ['rename'],
    [],
    [],
  ]);
  canvas.add(
    'rename',
    'change',
    [780, 120],
    { name: "your server's names", rules: [presets.set('payload', OLD_NAMES)] },
    [['upload']],
  );
  canvas.add('upload', 'http request', [980, 120], { name: 'upload URL', ...presets.upload }, [['to outbox']]);
  canvas.add('upload errors', 'catch', [980, 180], presets.catching(canvas.id('upload')), [['to outbox']]);
  canvas.linkOut('to outbox', [1115, 150], 'answers', ['answers']);
  return canvas;
}
