import type { NodeAPI } from 'node-red';

/** The CSS class by which the examples mark their board. */
const READ_ONLY = 'amb-read-only';

// The dashboard lets any browser send to any ui-template, and that can replace its last message, and even its markup,
// for everyone. This plugin drops what browsers send to a widget that has the class, and leaves all others alone.
export = (RED: NodeAPI): void => {
  const guard = (_connection: unknown, widgetId: string, msg: unknown): unknown => {
    let isReadOnly = false;
    RED.nodes.eachNode((node) => {
      if (node.id === widgetId) isReadOnly = String((node as { className?: unknown }).className).includes(READ_ONLY);
    });
    return isReadOnly ? null : msg;
  };
  const definition = { type: 'node-red-dashboard-2', hooks: { onSend: guard, onAction: guard, onChange: guard } };
  RED.plugins.registerPlugin('amb-read-only-board', definition);
};
