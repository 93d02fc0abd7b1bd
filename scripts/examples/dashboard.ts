import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../nodes/shared/package-root';
import { devDependencies, name, version } from '../../package.json';
import type { Canvas } from './canvas';

const DASHBOARD = '@flowfuse/node-red-dashboard';
const read = (...path: string[]): string => readFileSync(join(packageRoot, ...path), 'utf8');

/** Joins the parts in dashboard/ into the one text that a ui-template node takes. */
function template(routes: string): string {
  const folders = { en: 'en-US', de: 'de', ja: 'ja' };
  const texts = Object.entries(folders).map(([language, folder]): [string, unknown] => [language, JSON.parse(read('locales', folder, 'dashboard.json'))]);
  const markup = ['header', 'board', 'driver', 'health'].map((part) => read('dashboard', `${part}.html`)).join('');
  const style = ['frame', 'tables', 'driver', 'wide'].map((part) => read('dashboard', `${part}.css`)).join('');
  const source = read('dashboard', 'component.js');
  const script = source
    .slice(source.indexOf('export default'))
    .replace('TEXTS', () => JSON.stringify(Object.fromEntries(texts), null, 1))
    .replace('ROUTES', JSON.stringify(routes));
  return [
    `<template>\n<div class="amb-frame"><div class="amb" :lang="chosen.language">\n${markup}</div></div>\n</template>`,
    `<script>\n${script}</script>`,
    `<style>\n${style}</style>`,
  ].join('\n\n');
}

/** The dashboard's site, theme and page, and the note that tells the editor which modules they need. */
export function addDashboardPage(canvas: Canvas, page = { name: 'Laps', path: '/laps' }): void {
  canvas.config('ui', 'ui-base', { name: 'Lap timer', path: '/dashboard', appIcon: '', includeClientData: false, acceptsClientConfig: [], showPathInSidebar: false, headerContent: 'page', navigationStyle: 'none', titleBarStyle: 'hidden', showReconnectNotification: true, notificationDisplayTime: 1, showDisconnectNotification: true, allowInstall: false });
  canvas.config('theme', 'ui-theme', {
    name: 'Lap timer',
    colors: { surface: '#10141b', primary: '#f3c969', bgPage: '#10141b', groupBg: '#10141b', groupOutline: '#10141b' },
    sizes: { density: 'default', pagePadding: '0px', groupGap: '0px', groupBorderRadius: '0px', widgetGap: '0px' },
  });
  canvas.config('page', 'ui-page', { ...page, ui: canvas.id('ui'), icon: 'timer-outline', layout: 'grid', theme: canvas.id('theme'), breakpoints: [{ name: 'Default', px: 0, cols: 6 }, { name: 'Wide', px: 1400, cols: 12 }], order: 1, className: '', visible: true, disabled: false });
  canvas.config('modules', 'global-config', { env: [], modules: { [DASHBOARD]: devDependencies[DASHBOARD].replace('^', ''), [name]: version } });
}

/** One track's board. `routes` is where its http in nodes answer, and `width` is in twelfths of a wide screen. */
export function addBoard(canvas: Canvas, key: string, at: [number, number], { routes, width, order }: { routes: string; width: number; order: number }): void {
  const group = canvas.config(`${key} panel`, 'ui-group', { name: key, page: canvas.id('page'), width, height: 1, order, showTitle: false, className: 'amb-panel', visible: true, disabled: false, groupType: 'default' });
  canvas.add(key, 'ui-template', at, { name: key, group: group.id, page: '', ui: '', order: 1, width: 0, height: 0, head: '', format: template(routes), storeOutMessages: true, passthru: false, resendOnRefresh: true, templateScope: 'local', className: 'amb-read-only' }, [[]]);
}
