import { Canvas } from './canvas';
import { addDashboardPage } from './dashboard';
import * as presets from './presets';

/** An appending table would grow for ever, so it gets the last twenty laps each time. */
const KEEP_TWENTY =
  '$append([{ "Transponder": payload.transponder, "Seconds": payload.lapTimeMs / 1000, "Doubt": payload.doubt }], $flowContext("laps"))[[0..19]][]';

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
  const panel = {
    name: 'Laps',
    page: canvas.id('page'),
    width: 6,
    height: 1,
    order: 1,
    showTitle: false,
    visible: true,
    disabled: false,
  };
  const group = canvas.config('panel', 'ui-group', panel).id;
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

  const keep = [
    { ...presets.set('laps', KEEP_TWENTY), pt: 'flow' },
    { t: 'set', p: 'payload', pt: 'msg', to: 'laps', tot: 'flow' },
  ];
  canvas.add('list', 'change', [620, 330], { name: 'last twenty laps', rules: keep }, [['table']]);
  const table = {
    name: 'table',
    ...widget(4),
    action: 'replace',
    autocols: true,
    maxrows: 0,
    selectionType: 'none',
    showSearch: false,
    className: 'amb-read-only',
  };
  canvas.add('table', 'ui-table', [810, 330], table, [[]]);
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
