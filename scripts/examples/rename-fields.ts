import { Canvas } from './canvas';
import * as presets from './presets';

const OLD_NAMES =
  '{\n  "TransponderId": payload.transponder,\n  "LapSeconds": payload.lapTimeMs / 1000,\n  "Timestamp": payload.time\n}';

export function renameFields(): Canvas {
  const canvas = new Canvas(
    'rename-fields',
    'Rename fields',
    'Uploads laps under the field names that an existing server expects.',
  );
  canvas.startGroup('Upload to an existing server', '#c8e7a7');
  canvas.comment(
    [320, 60],
    "Type in the decoder's address, your server's names, and its URL",
    "The names in **your server's names** are made up: AMB-Listener's own are not known. Look at what your server reads.",
  );
  canvas.add('decoder', 'amb-decoder-in', [160, 130], presets.decoder, [['pair'], [], [], []]);
  canvas.add('pair', 'amb-lap-pair', [360, 110], presets.pair, [['outbox'], [], []]);
  canvas.linkIn('answers', [435, 170], 'answers', ['outbox']);
  canvas.add('outbox', 'amb-outbox', [560, 130], { ...presets.outbox, folder: 'amb-timing/outbox-renamed' }, [
    ['rename'],
    [],
    [],
  ]);
  canvas.add(
    'rename',
    'change',
    [770, 110],
    { name: "your server's names", rules: [presets.set('payload', OLD_NAMES)] },
    [['upload']],
  );
  canvas.add('upload', 'http request', [780, 180], { name: 'upload URL', ...presets.upload }, [['to outbox']]);
  canvas.add('upload errors', 'catch', [780, 230], presets.catching(canvas.id('upload')), [['to outbox']]);
  canvas.linkOut('to outbox', [950, 205], 'answers', ['answers'], true);
  return canvas;
}
