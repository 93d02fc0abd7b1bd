import type { NodeAPI } from 'node-red';
import { type Text, render, text } from '../base/texts';
import { isReadOnly } from './dashboard/events';
import { DashboardGuard } from './dashboard/guard';
import { isSite } from './dashboard/insides';
import { separatePages } from './dashboard/pages';

/** Writes the warning to the log, and shows it in the editor until the cause has gone. */
function showWarning(RED: NodeAPI, warning: Text | null): void {
  const { lang = Intl.DateTimeFormat().resolvedOptions().locale } = RED.settings as { lang?: string };
  const message = warning && render(warning, lang.slice(0, 2));
  if (message) RED.log.warn(`[node-red-contrib-amb-timing] ${message}`);
  const payload = message ? { type: 'warning', text: message } : {};
  RED.events.emit('runtime-event', { id: 'amb-timing-dashboard', payload, retain: message !== null });
}

// The dashboard lets any browser speak through any node, and ends the process over an argument of the wrong type.
export = (RED: NodeAPI): void => {
  const guard = new DashboardGuard();
  let hasWarned = false;
  let isGuarded = false;

  RED.events.on('flows:started', () => {
    const nodes: unknown[] = [];
    RED.nodes.eachNode(({ id, type }) => {
      const node = type === 'ui-base' && RED.nodes.getNode(id);
      if (node) nodes.push(node);
    });
    const sites = nodes.filter(isSite);
    try {
      guard.protect(sites);
      isGuarded = sites.length === nodes.length;
      for (const moved of sites.flatMap((site) => separatePages(site, (id) => RED.nodes.getNode(id) ?? undefined)))
        RED.log.warn(`[node-red-contrib-amb-timing] ${render(text('dashboard.samePath', { ...moved }))}`);
    } catch {
      isGuarded = false;
    }
    if (!isGuarded || hasWarned) showWarning(RED, isGuarded ? null : text('dashboard.unguarded'));
    hasWarned = !isGuarded;
  });

  // The dashboard's public hooks see too little, and too late, but they are what is left if its insides have changed.
  const fallback = (_connection: unknown, id: unknown, msg: unknown): unknown => {
    let isOpen = isGuarded;
    if (!isOpen)
      RED.nodes.eachNode((node) => {
        if (node.id === id)
          isOpen = node.type.startsWith('ui-') && !isReadOnly((node as { className?: unknown }).className);
      });
    return isOpen ? msg : null;
  };
  const definition = {
    type: 'node-red-dashboard-2',
    hooks: { onSend: fallback, onAction: fallback, onChange: fallback },
  };
  RED.plugins.registerPlugin('amb-read-only-board', definition);
};
