import { Canvas } from './canvas';
import { addDashboardPage } from './dashboard';
import * as presets from './presets';

export function bridge(): Canvas {
  const canvas = new Canvas('bridge', 'Lap timer', "Type in the decoder's address, deploy, and open /dashboard.");
  const { set } = presets;
  canvas.startGroup('Timing', '#ffefbf');
  canvas.comment([240, 60], "Type the decoder's address in here", 'Double-click amb-decoder-in, then deploy.');
  canvas.add('decoder', 'amb-decoder-in', [200, 120], presets.decoder, [['pair'], ['state'], ['server'], []]);
  canvas.add('pair', 'amb-lap-pair', [420, 120], presets.pair, [['talk', 'server', 'upload', 'latest'], []]);
  canvas.add('talk', 'amb-talk', [660, 80], presets.talk, [[], [], ['server']]);
  canvas.add('server', 'tcp-command-server', [680, 160], { ...presets.server, allowClose: true }, [['decoder', 'talk', 'is test']]);
  canvas.startGroup('Upload', '#c8e7a7');
  const isTest = { property: 'command', propertyType: 'msg', rules: [{ t: 'eq', v: 'testupload', vt: 'str' }], outputs: 1 };
  canvas.add('is test', 'switch', [140, 280], { name: '/testupload', ...isTest }, [['test lap']]);
  canvas.add('test lap', 'change', [300, 280], { name: 'test lap', rules: [set('payload', '{"test":true,"transponder":"0","lapTimeMs":23050}')] }, [['upload']]);
  canvas.add('upload', 'http request', [480, 280], { name: 'upload URL', ...presets.upload }, [['was test']]);
  canvas.add('errors', 'catch', [480, 320], { scope: [canvas.id('upload')], uncaught: false }, [['was test']]);
  canvas.add('was test', 'switch', [660, 280], { name: '/testupload', ...isTest }, [['answer']]);
  canvas.add('answer', 'change', [820, 280], { name: 'reply', rules: [set('payload', 'statusCode ? (statusCode < 300 ? "OK" : "ERR") & " the server answered " & statusCode : "ERR no upload"')] }, [['server']]);
  canvas.startGroup('Dashboard', '#bfdbef');
  addDashboardPage(canvas);
  const group = canvas.config('panel', 'ui-group', { name: 'Laps', page: canvas.id('page'), width: 12, height: 1, order: 1 }).id;
  const keep = { t: 'set', p: 'laps', pt: 'flow', to: '[$append([payload], $flowContext("laps"))[[0..19]]]', tot: 'jsonata' };
  canvas.add('latest', 'change', [160, 440], { name: 'latest 20', rules: [keep, set('payload', '[$flowContext("laps")]')] }, [['laps']]);
  const widget = (name: string, format: string): Record<string, unknown> => ({ name, group, format, templateScope: 'local', passthru: false });
  canvas.add('laps', 'ui-template', [360, 440], widget('laps', '<template><p v-for="lap in msg.payload">{{ lap.transponder }} {{ (lap.lapTimeMs / 1000).toFixed(3) }}</p></template>'), [[]]);
  canvas.add('state', 'ui-template', [360, 480], widget('decoder', '<template><p>Decoder: {{ msg.payload?.cause ?? "connected" }}</p></template>'), [[]]);
  return canvas;
}
