import { Canvas } from './canvas';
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
  canvas.comment(
    [330, 40],
    "Type in the decoder's address, deploy, and open /dashboard/widgets",
    'Anyone who can open the page can use its slider and its switch.',
  );
  addDashboardPage(canvas, { name: 'Widgets', path: '/widgets' }, '12px');
  const group = addPanel(canvas, 'page');
  const widget = (order: number, height = 0): object => ({ group, order, width: 0, height });
  const command = (topic: string): object => ({ topic, topicType: 'str', passthru: false });

  canvas.add('decoder', 'amb-decoder-in', [140, 240], presets.decoder, [['pair'], [], [], []]);
  canvas.add('pair', 'amb-lap-pair', [350, 240], presets.pair, [['talk', 'server', 'post', 'list', 'seconds'], [], []]);
  canvas.add(
    'volume',
    'ui-slider',
    [350, 100],
    { name: 'volume', label: 'Volume', ...widget(1), ...command('volume'), outs: 'end', min: 0, max: 100, step: 5 },
    [['talk']],
  );
  const onAndOff = { onvalue: 'true', onvalueType: 'bool', offvalue: 'false', offvalueType: 'bool' };
  canvas.add(
    'read-out',
    'ui-switch',
    [350, 150],
    { name: 'read-out', label: 'Read-out', ...widget(2), ...command('enabletalk'), ...onAndOff },
    [['talk']],
  );
  canvas.add('talk', 'amb-talk', [600, 130], presets.talk, [[], [], []]);
  canvas.add('server', 'tcp-command-server', [640, 210], { ...presets.server, port: 3458 }, [[]]);
  canvas.add('post', 'http request', [610, 270], { name: 'upload URL', ...presets.upload }, [[]]);
  canvas.add('no URL', 'catch', [820, 270], { ...presets.catching(canvas.id('post')), name: 'ignore upload errors' }, [
    [],
  ]);

  addLapTable(canvas, [620, 330], LAP_ROW, widget(4));
  canvas.add(
    'seconds',
    'change',
    [610, 390],
    { name: 'in seconds', rules: [presets.set('seconds', 'payload.lapTimeMs / 1000')] },
    [['chart']],
  );
  canvas.add(
    'chart',
    'ui-chart',
    [810, 390],
    { name: 'chart', ...widget(3, 6), ...CHART, className: 'amb-read-only' },
    [[]],
  );
  return canvas;
}
