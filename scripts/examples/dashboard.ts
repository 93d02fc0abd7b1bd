import type { Canvas } from './canvas';

/** The dashboard's site, theme and page, and the note that tells the editor which module they need. */
export function addDashboardPage(canvas: Canvas): void {
  canvas.config('ui', 'ui-base', { name: 'Lap timer', path: '/dashboard', appIcon: '', includeClientData: false, acceptsClientConfig: [], showPathInSidebar: false, headerContent: 'page', navigationStyle: 'none', titleBarStyle: 'hidden', showReconnectNotification: true, notificationDisplayTime: 1, showDisconnectNotification: true, allowInstall: false });
  canvas.config('theme', 'ui-theme', {
    name: 'Lap timer',
    colors: { surface: '#10141b', primary: '#f3c969', bgPage: '#10141b', groupBg: '#10141b', groupOutline: '#10141b' },
    sizes: { density: 'default', pagePadding: '0px', groupGap: '0px', groupBorderRadius: '0px', widgetGap: '0px' },
  });
  canvas.config('page', 'ui-page', { name: 'Laps', ui: canvas.id('ui'), path: '/laps', icon: 'timer-outline', layout: 'grid', theme: canvas.id('theme'), breakpoints: [{ name: 'Default', px: 0, cols: 6 }, { name: 'Wide', px: 1400, cols: 12 }], order: 1, className: '', visible: true, disabled: false });
  canvas.config('modules', 'global-config', { env: [], modules: { '@flowfuse/node-red-dashboard': '1.31.0', 'node-red-contrib-amb-timing': '0.1.0' } });
}
