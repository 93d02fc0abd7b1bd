import { devDependencies, name, version } from '../../package.json';
import type { Canvas } from './canvas';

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
  canvas.config('page', 'ui-page', {
    ...page,
    ui: canvas.id('ui'),
    icon: 'timer-outline',
    layout: 'grid',
    theme: canvas.id('theme'),
    breakpoints: [
      { name: 'Default', px: 0, cols: 6 },
      { name: 'Wide', px: 1000, cols: 12 },
    ],
    order: 1,
    visible: true,
    disabled: false,
  });
  const modules = { [DASHBOARD]: devDependencies[DASHBOARD].replace('^', ''), [name]: version };
  canvas.config('modules', 'global-config', { env: [], modules });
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
