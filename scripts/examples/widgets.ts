import { Canvas, COLOURS } from './canvas';
import { addDashboardPage, addLapTable, addPanel } from './dashboard';
import * as presets from './presets';

const LAP_ROW = '{ "Transponder": payload.transponder, "Seconds": payload.lapTimeMs / 1000, "Doubt": payload.doubt }';

const CHART = {
  label: 'Lap times',
  chartType: 'line',
  category: 'payload.transponder',
  categoryType: 'msg',
  xAxisType: 'time',
  xAxisPropertyType: 'timestamp',
  xAxisFormatType: 'auto',
  yAxisProperty: 'seconds',
  yAxisPropertyType: 'msg',
  action: 'append',
  showLegend: true,
  pointShape: 'circle',
  pointRadius: 3,
  removeOlder: 1,
  removeOlderUnit: '3600',
  removeOlderPoints: '200',
  colors: ['#0b3d91', '#9c0f06', '#00561f', '#6a0dad', '#b36b00', '#00788a'],
};

export function widgets(): Canvas {
  const canvas = new Canvas(
    'widgets',
    'Widgets',
    'The four core nodes with stock nodes, as the start of a page of your own. It stores nothing.',
  );
  const track = canvas.config('track', 'amb-track', { name: 'widgets' }).id;
  canvas.startGroup('Timing', COLOURS.timing);
  canvas.comment(
    [210, 250],
    'Deploy, and open /dashboard/widgets',
    "The cars are simulated until you type in the decoder's address. Anyone who can open the page can use its slider and its switch.",
  );
  addDashboardPage(canvas, { name: 'Widgets', path: '/widgets' }, '12px');
  const group = addPanel(canvas, 'page');
  const widget = (order: number, height = 0): object => ({ group, order, width: 0, height });
  const command = (topic: string): object => ({ topic, topicType: 'str', passthru: false });

  canvas.add('decoder', 'amb-decoder-in', [140, 340], { track, ...presets.decoder }, [['pair'], [], [], []]);
  canvas.add('pair', 'amb-lap-pair', [360, 320], { track, ...presets.pair }, [
    ['talk', 'server', 'real', 'list', 'seconds'],
    [],
    [],
  ]);
  canvas.startGroup('Speaker and listeners', COLOURS.outputs);
  canvas.add(
    'volume',
    'ui-slider',
    [590, 70],
    { name: 'volume', label: 'Volume', ...widget(1), ...command('volume'), outs: 'end', min: 0, max: 100, step: 5 },
    [['talk']],
  );
  const onAndOff = { onvalue: 'true', onvalueType: 'bool', offvalue: 'false', offvalueType: 'bool' };
  canvas.add(
    'read-out',
    'ui-switch',
    [590, 110],
    { name: 'read-out', label: 'Read-out', ...widget(2), ...command('enabletalk'), ...onAndOff },
    [['talk']],
  );
  canvas.add('talk', 'amb-talk', [800, 140], { track, ...presets.talk }, [[], [], []]);
  canvas.add('server', 'tcp-command-server', [840, 230], { track, ...presets.server, port: 3458 }, [[]]);
  canvas.startGroup('Upload', COLOURS.upload);
  canvas.add(
    'real',
    'switch',
    [660, 350],
    { name: 'real laps only', ...presets.testing(['$not(payload.simulated = true)']) },
    [['post']],
  );
  canvas.add('post', 'http request', [850, 350], { name: 'upload URL', ...presets.upload }, [[]]);
  canvas.add('no URL', 'catch', [1060, 350], { ...presets.catching(canvas.id('post')), name: 'ignore upload errors' }, [
    [],
  ]);

  canvas.startGroup('Table and chart', COLOURS.screens);
  addLapTable(canvas, [670, 470], LAP_ROW, widget(4));
  canvas.add(
    'seconds',
    'change',
    [650, 530],
    { name: 'in seconds', rules: [presets.set('seconds', 'payload.lapTimeMs / 1000')] },
    [['chart']],
  );
  canvas.add(
    'chart',
    'ui-chart',
    [860, 530],
    { name: 'chart', ...widget(3, 6), ...CHART, className: 'amb-read-only' },
    [[]],
  );
  return canvas;
}
