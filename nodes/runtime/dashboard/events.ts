import type { Site, Widget } from './insides';

/** The CSS class that makes a widget read-only. */
const READ_ONLY = 'amb-read-only';
const MAX_ARGUMENTS = 8;
const MAX_DEPTH = 32;
/** The dashboard merges each message into the last, so new property names would pile up for ever. */
const MAX_STORED_NAMES = 24;
const MAX_CHARS_BESIDE_PAYLOAD = 100_000;

const CONTROLS = ['button-group', 'dropdown', 'number-input', 'radio-group', 'slider', 'switch', 'text-input'];
const TRIGGERS = ['audio', 'button', 'form', 'notification', 'table'];
const SENDERS = ['file-input', 'gauge'];
const DISPLAYS = ['chart', 'control', 'event', 'markdown', 'progress', 'spacer', 'text'];

/** The one event that each stock widget sends. Templates, and other people's widgets, may send any. */
const OWN_EVENT = new Map<string, string | null>([
  ...CONTROLS.map((name) => [`ui-${name}`, 'widget-change'] as const),
  ...TRIGGERS.map((name) => [`ui-${name}`, 'widget-action'] as const),
  ...SENDERS.map((name) => [`ui-${name}`, 'widget-send'] as const),
  ...DISPLAYS.map((name) => [`ui-${name}`, null] as const),
]);
/** What a stock widget fills in itself. The rest of its message is an echo of the one that it was sent. */
const OWN_PROPERTIES = ['payload', '_event', 'action', 'column', 'file'];

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !Buffer.isBuffer(value);

function isShallow(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null || Buffer.isBuffer(value)) return true;
  return depth > 0 && Object.values(value).every((inner) => isShallow(inner, depth - 1));
}

export function isReadOnly(className: unknown): boolean {
  return typeof className === 'string' && className.includes(READ_ONLY);
}

/** Decides what a browser may say to the dashboard. */
export class EventFilter {
  private readonly storedNames = new WeakMap<Widget, Set<string>>();

  constructor(private readonly sites: () => Site[]) {}

  /** The arguments to pass on, or null for an event to drop. */
  admit(event: string, values: unknown[]): unknown[] | null {
    if (values.length > MAX_ARGUMENTS || !isShallow(values, MAX_DEPTH)) return null;
    const [id, sent] = values;
    const site = typeof id === 'string' ? this.sites().find(({ ui }) => ui.widgets.has(id)) : undefined;
    const widget = typeof id === 'string' ? site?.ui.widgets.get(id) : undefined;
    if (event === 'widget-load') return widget ? [id] : null;
    if (isReadOnly(widget?.props.className)) return null;
    // Events of a widget's own, such as ui-control's, go to that widget's code alone.
    if (!event.startsWith('widget-')) return values;
    if (!site || !widget || typeof id !== 'string') return null;

    const ownEvent = OWN_EVENT.get(widget.type);
    if (ownEvent !== undefined && ownEvent !== event) return null;
    if (event === 'widget-change') return [id, sent];
    if (!isRecord(sent)) return ownEvent ? null : [id, sent];
    const msg = ownEvent ? withoutForgery(sent, site.stores.data.get(id)) : withoutMarkup(sent);
    if (JSON.stringify({ ...msg, payload: null }).length > MAX_CHARS_BESIDE_PAYLOAD) return null;
    if (event === 'widget-send' && !this.hasRoom(widget, Object.keys(msg))) site.stores.data.clear(id);
    return [id, msg];
  }

  private hasRoom(widget: Widget, names: string[]): boolean {
    const stored = new Set([...(this.storedNames.get(widget) ?? []), ...names]);
    const hasRoom = stored.size <= Math.max(MAX_STORED_NAMES, names.length);
    this.storedNames.set(widget, hasRoom ? stored : new Set(names));
    return hasRoom;
  }
}

/** Without this, a visitor could make a button that is wired to one of our nodes carry any topic or command. */
function withoutForgery(sent: Record<string, unknown>, last: unknown): Record<string, unknown> {
  const entries = Object.entries(sent).flatMap(([name, value]): [string, unknown][] => {
    if (OWN_PROPERTIES.includes(name)) return [[name, value]];
    return isRecord(last) && Object.hasOwn(last, name) ? [[name, last[name]]] : [];
  });
  return Object.fromEntries(entries);
}

/** `ui_update.format` replaces a template's markup and script, for everyone. */
function withoutMarkup(sent: Record<string, unknown>): Record<string, unknown> {
  return isRecord(sent.ui_update) ? { ...sent, ui_update: { ...sent.ui_update, format: undefined } } : sent;
}
