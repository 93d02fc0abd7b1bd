import { Canvas, COLOURS } from './canvas';
import * as presets from './presets';

type At = [x: number, y: number];

/** The signals are 1 and 0, as a GPIO node wants them. */
const LIGHTS = {
  'red light': 'payload.event in ["countdown", "pause"] ? 1 : 0',
  'green light': 'payload.event = "start" ? 1 : 0',
};
const PERSONAL_BEST =
  '(payload.driver ? payload.driver : payload.transponder) & " has a personal best: " & $formatNumber(payload.lapTimeMs / 1000, "0.000") & " s, after " & $formatNumber(payload.previousBestMs / 1000, "0.000")';
/** The apostrophe keeps a spreadsheet from taking a name for a formula. */
const CSV_ROW = `{
  "time": payload.time,
  "transponder": payload.transponder,
  "driver": payload.driver ? $replace(payload.driver, /^([=+@-])/, "'$1") : "",
  "lap": payload.lapNumber,
  "seconds": payload.lapTimeMs / 1000,
  "struck": payload.struck = true
}`;
const LAPS_IN_A_FILE = 2000;
const FILE_NAME =
  '"laps-" & (payload.simulated ? "simulated-" : "") & $replace($substring(payload.time, 0, 19), ":", "-") & ".csv"';

function addTest(canvas: Canvas, name: string, at: At, expressions: string[], wires: string[][]): void {
  canvas.add(name, 'switch', at, { name, ...presets.testing(expressions) }, wires);
}

function addChange(canvas: Canvas, name: string, at: At, rules: object[], to: string[]): void {
  canvas.add(name, 'change', at, { name, rules }, [to]);
}

/** A debug node that shows its last message under itself. */
function addDisplay(canvas: Canvas, name: string, at: At, property = 'payload'): void {
  const shown = {
    active: true,
    tosidebar: false,
    console: false,
    tostatus: true,
    complete: 'payload',
    targetType: 'msg',
  };
  canvas.add(name, 'debug', at, { name, ...shown, statusVal: property, statusType: 'msg' });
}

function addButton(canvas: Canvas, name: string, at: At, line: string, to: string): void {
  const props = [{ p: 'payload' }, { p: 'topic', vt: 'str' }];
  const once = { repeat: '', crontab: '', once: false, onceDelay: 0.1 };
  canvas.add(name, 'inject', at, { name, props, ...once, topic: 'command', payload: line, payloadType: 'str' }, [[to]]);
}

function addTrack(canvas: Canvas): void {
  const track = canvas.config('track', 'amb-track', { name: 'recipes' }).id;
  canvas.startGroup(
    'A simulated timer. For your own, wire the link nodes to your amb-session and amb-race.',
    COLOURS.timing,
  );
  canvas.add('decoder', 'amb-decoder-in', [140, 110], { track, ...presets.decoder }, [['pair', 'race'], [], [], []]);
  canvas.add('pair', 'amb-lap-pair', [370, 80], { track, ...presets.pair, minLapTime: 8 }, [['session'], [], []]);
  const session = { track, ...presets.session, folder: 'amb-timing/laps-recipes' };
  canvas.linkIn('session commands', [485, 140], 'commands for amb-session', ['session']);
  canvas.add('session', 'amb-session', [610, 100], session, [['laps'], [], [], [], ['changes']]);
  canvas.linkOut('laps', [850, 70], 'laps', ['laps for bests', 'laps for the file'], true);
  canvas.linkOut('changes', [860, 130], 'changes', ['laps for the file'], true);
  canvas.linkIn('race commands', [255, 215], 'commands for amb-race', ['race']);
  canvas.add('race', 'amb-race', [370, 200], { track, ...presets.race, folder: 'amb-timing/races-recipes' }, [
    ['events'],
    [],
    [],
  ]);
  canvas.linkOut('events', [870, 190], 'race events', ['events for lights', 'events for the site'], true);
  canvas.add('site', 'amb-board', [1020, 70], { track, path: '/amb/recipes' });
}

function addButtons(canvas: Canvas): void {
  canvas.startGroup('Buttons. A GPIO input can send the same.', COLOURS.screens);
  addButton(canvas, 'start the next race', [170, 330], '/race start time=30 countdown=3 delay=1-2', 'to race');
  addButton(canvas, "start a meeting's next race", [190, 490], '/meeting next', 'to race');
  addButton(canvas, 'plan a meeting', [150, 450], '/meeting plan rounds=1 time=30 countdown=3', 'to race');
  addButton(canvas, 'red flag', [130, 370], '/race pause', 'to race');
  addButton(canvas, 'restart', [130, 410], '/race resume', 'to race');
  canvas.linkOut('to race', [385, 390], 'commands for amb-race', ['race commands']);
}

function addLights(canvas: Canvas): void {
  const isOneOf = (...events: string[]): string => `$not(payload.late) and payload.event in ${JSON.stringify(events)}`;
  canvas.startGroup('Start lights and a horn. Put GPIO outputs in place of the last nodes.', COLOURS.outputs);
  canvas.linkIn('events for lights', [475, 390], 'race events', ['lights or horn']);
  const changesLights = 'payload.event in ["countdown", "start", "pause", "flag", "result", "abandoned"]';
  addTest(
    canvas,
    'lights or horn',
    [590, 390],
    [changesLights, isOneOf('start', 'pause', 'flag')],
    [Object.keys(LIGHTS), ['one second']],
  );
  for (const [index, [name, expression]] of Object.entries(LIGHTS).entries()) {
    addChange(canvas, name, [800, 330 + 55 * index], [presets.set('payload', expression)], [`GPIO: ${name}`]);
    addDisplay(canvas, `GPIO: ${name}`, [1020, 330 + 55 * index]);
  }
  canvas.add(
    'one second',
    'trigger',
    [810, 440],
    { name: 'one second', ...presets.trigger(1, ['1', 'num'], ['0', 'num']) },
    [['GPIO: horn']],
  );
  addDisplay(canvas, 'GPIO: horn', [1010, 440]);
}

function addPersonalBests(canvas: Canvas): void {
  canvas.startGroup('A message for each personal best', COLOURS.outputs);
  canvas.linkIn('laps for bests', [65, 610], 'laps', ['is a personal best']);
  addTest(canvas, 'is a personal best', [210, 610], ['payload.personalBest'], [['in words']]);
  addChange(canvas, 'in words', [420, 610], [presets.set('payload', PERSONAL_BEST)], ['send it from here']);
  addDisplay(canvas, 'send it from here', [630, 610]);
}

function addLapFile(canvas: Canvas): void {
  canvas.startGroup(
    'A CSV file of laps that follows corrections, until a restart or 2,000 laps begin the next.',
    COLOURS.upload,
  );
  canvas.linkIn('laps for the file', [65, 750], 'laps and changes', ['which']);
  const isOfOtherKind =
    '$exists($flowContext("file")) and $contains($flowContext("file"), "simulated") != (payload.simulated = true)';
  const isOfNewFile = `topic = "lap" and ($flowContext("count") >= ${LAPS_IN_A_FILE} or (${isOfOtherKind}))`;
  const isOfFile = 'topic = "lap" or (topic = "lap-changed" and $exists($lookup($flowContext("rows"), payload.id)))';
  addTest(canvas, 'which', [160, 750], [isOfNewFile, isOfFile], [['begin a new file'], ['keep its row']]);
  const keep = [
    { ...presets.set('rows[msg.payload.id]', CSV_ROW), pt: 'flow' },
    { ...presets.set('file', `$exists($flowContext("file")) ? $flowContext("file") : ${FILE_NAME}`), pt: 'flow' },
    { ...presets.set('count', '$sum([$flowContext("count"), topic = "lap" ? 1 : 0])'), pt: 'flow' },
    { t: 'set', p: 'rows', pt: 'msg', to: 'rows', tot: 'flow' },
    { t: 'set', p: 'filename', pt: 'msg', to: 'file', tot: 'flow' },
  ];
  addChange(canvas, 'keep its row', [330, 785], keep, ['every 2 s']);
  addChange(
    canvas,
    'begin a new file',
    [340, 730],
    ['rows', 'file', 'count'].map((p) => ({ t: 'delete', p, pt: 'flow' })),
    [],
  );
  const latest = { ...presets.trigger(2, ['', 'nul'], ['', 'payl']), bytopic: 'topic', topic: 'filename' };
  canvas.add('every 2 s', 'trigger', [500, 785], { name: 'every 2 s', ...latest }, [['all rows']]);
  addChange(canvas, 'all rows', [650, 785], [presets.set('payload', '[rows.*]')], ['csv']);
  const table = {
    spec: 'rfc',
    sep: ',',
    hdrin: '',
    hdrout: 'all',
    multi: 'one',
    ret: '\\r\\n',
    skip: '0',
    strings: true,
  };
  canvas.add('csv', 'csv', [790, 785], { ...table, temp: 'time,transponder,driver,lap,seconds,struck' }, [['file']]);
  const place = {
    filename: 'filename',
    filenameType: 'msg',
    appendNewline: false,
    createDir: false,
    overwriteFile: 'true',
    encoding: 'none',
  };
  canvas.add('file', 'file', [940, 785], { name: 'laps-….csv', ...place }, [[]]);
  addButton(canvas, "try it: strike Red Rocket's last lap", [690, 730], '/strike 7000001', 'to session');
  canvas.linkOut('to session', [885, 730], 'commands for amb-session', ['session commands']);
}

function addResultPost(canvas: Canvas): void {
  canvas.startGroup("Post each result to the club's site. Simulated ones go only to a test address.", COLOURS.upload);
  canvas.linkIn('events for the site', [65, 930], 'race events', ['is a result']);
  const kinds = ['$not(payload.simulated = true)', 'payload.simulated = true'];
  addTest(
    canvas,
    'is a result',
    [190, 930],
    kinds.map((kind) => `payload.event = "result" and ${kind}`),
    [['post'], ['test post']],
  );
  canvas.add('post', 'http request', [390, 910], { name: "the site's URL", ...presets.upload }, [['answer']]);
  canvas.add('test post', 'http request', [380, 960], { name: 'a test URL', ...presets.upload }, [['answer']]);
  addDisplay(canvas, 'answer', [580, 930], 'statusCode');
  const scope = [canvas.id('post'), canvas.id('test post')];
  canvas.add('post errors', 'catch', [770, 930], { name: 'not posted', scope, uncaught: false }, [['why not']]);
  addDisplay(canvas, 'why not', [930, 930], 'error.message');
}

export function recipes(): Canvas {
  const canvas = new Canvas(
    'recipes',
    'Recipes',
    'Small things to build on the timer with stock nodes. Each group works without the others.',
  );
  for (const add of [addTrack, addButtons, addLights, addPersonalBests, addLapFile, addResultPost]) add(canvas);
  return canvas;
}
