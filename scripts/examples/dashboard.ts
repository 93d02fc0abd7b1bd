import { devDependencies, name, version } from '../../package.json';
import type { Canvas } from './canvas';
import * as presets from './presets';

const DASHBOARD = '@flowfuse/node-red-dashboard';

/** The dashboard's site, theme and page, and the note that tells the editor which modules they need. */
export function addDashboardPage(canvas: Canvas, page: { name: string; path: string }, pagePadding = '0px'): void {
  canvas.config('ui', 'ui-base', {
    name: 'Lap timer',
    path: '/dashboard',
    includeClientData: false,
    acceptsClientConfig: [],
    showPathInSidebar: false,
    navigationStyle: 'temporary',
    titleBarStyle: 'default',
    showReconnectNotification: false,
    notificationDisplayTime: 1,
    showDisconnectNotification: false,
  });
  canvas.config('theme', 'ui-theme', {
    name: page.name,
    colors: { surface: '#1c232f', primary: '#0b3d91', bgPage: '#eeeeee', groupBg: '#ffffff', groupOutline: '#cccccc' },
    sizes: { density: 'default', pagePadding, groupGap: '12px', groupBorderRadius: '4px', widgetGap: '12px' },
  });
  addPage(canvas, 'page', { ...page, order: 1 });
  const modules = { [DASHBOARD]: devDependencies[DASHBOARD].replace('^', ''), [name]: version };
  canvas.config('modules', 'global-config', { env: [], modules });
}

export function addPage(canvas: Canvas, key: string, page: { name: string; path: string; order: number }): void {
  canvas.config(key, 'ui-page', {
    ...page,
    ui: canvas.id('ui'),
    icon: 'timer-outline',
    layout: 'grid',
    theme: canvas.id('theme'),
    breakpoints: [
      { name: 'Default', px: 0, cols: 6 },
      { name: 'Wide', px: 1000, cols: 12 },
    ],
    visible: true,
    disabled: false,
  });
}

/** The group that holds a page's widgets. Returns its id. */
export function addPanel(canvas: Canvas, pageKey: string): string {
  const look = { width: 6, height: 1, order: 1, showTitle: false, visible: true, disabled: false };
  return canvas.config('panel', 'ui-group', { name: 'Laps', page: canvas.id(pageKey), ...look }).id;
}

/**
 * A change node `list`, and the table that it feeds. An appending table would grow for ever, so this one gets the last
 * twenty laps each time, and a lap that has changed takes its own place. `row` is a JSONata object of a lap's columns.
 */
export function addLapTable(canvas: Canvas, [x, y]: [number, number], row: string, place: object): void {
  const laps = `(\n  $lap := { "id": payload.id, "isReal": $not(payload.simulated = true), "row": ${row} };\n  $laps := [$flowContext("laps")];\n  topic = "lap" ? [$append($lap, $laps[isReal = $lap.isReal])[[0..19]]] : [$laps.(id = $lap.id ? $lap : $)]\n)`;
  const rules = [{ ...presets.set('laps', laps), pt: 'flow' }, presets.set('payload', '[$flowContext("laps").row]')];
  canvas.add('list', 'change', [x, y], { name: 'last twenty laps', rules }, [['table']]);
  const look = { action: 'replace', autocols: true, maxrows: 0, selectionType: 'none', showSearch: false };
  canvas.add('table', 'ui-table', [x + 165, y], { name: 'table', ...place, ...look, className: 'amb-read-only' }, [[]]);
}

/** A stock ui-template that fills the dashboard's page with the boards at these paths. */
export function addFrame(canvas: Canvas, key: string, at: [number, number], paths: string[]): void {
  const format = [
    '<template>',
    '  <div style="position: fixed; inset: var(--v-layout-top) 0 0; display: flex">',
    ...paths.map(
      (path) => `    <iframe src="../${path}/" title="/${path}" style="flex: 1; min-width: 0; border: 0"></iframe>`,
    ),
    '  </div>',
    '</template>',
  ].join('\n');
  const place = {
    group: '',
    page: canvas.id('page'),
    ui: '',
    templateScope: 'widget:page',
    order: 1,
    width: 0,
    height: 0,
  };
  canvas.add(key, 'ui-template', at, { name: 'on /dashboard too', ...place, format, className: 'amb-read-only' }, [[]]);
}
