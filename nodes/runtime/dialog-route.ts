import type { NodeAPI } from 'node-red';
import { variableIn } from '../base/settings';
import { asProblem, oneLine, render, type Text, text } from '../base/texts';
import { LiveSettings } from '../track/commands/live-settings';

/** The values in a dialog that is still open. */
type Values = Record<string, unknown>;

/** `port` is one that the dialog is to offer. */
interface Outcome {
  message: Text;
  port?: number;
}

function withVariables(RED: NodeAPI, values: Values): Values {
  const node = RED.nodes.getNode(String(values.id)) ?? undefined;
  const resolve = (value: unknown): unknown => {
    const name = variableIn(value);
    return name === undefined ? value : RED.util.evaluateNodeProperty(name, 'env', node, {}) || value;
  };
  return Object.fromEntries(Object.entries(values).map(([property, value]) => [property, resolve(value)]));
}

/** The route behind a dialog's test button: behind Node-RED's permissions, and one test at a time. */
export function addTestRoute(RED: NodeAPI, type: string, test: (values: Values) => Promise<Outcome>): void {
  let running = false;
  const run = async (values: Values): Promise<Outcome & { ok: boolean }> => {
    if (running) return { ok: false, message: text('test.running') };
    running = true;
    try {
      return { ok: true, ...(await test(withVariables(RED, values))) };
    } catch (error) {
      return { ok: false, message: asProblem(error) };
    } finally {
      running = false;
    }
  };
  RED.httpAdmin.post(`/amb-timing/${type}/test`, RED.auth.needsPermission(`${type}.write`), (request, response) => {
    // A form on another site cannot send JSON.
    if (!request.is('json')) return void response.sendStatus(415);
    const values = request.body as Values;
    void run(values).then(({ message, ...outcome }) =>
      response.json({ ...outcome, message: oneLine(render(message, String(values.editorLanguage)), 800) }),
    );
  });
}

type AnySettings = LiveSettings<Record<string, unknown>>;

/** The routes by which a dialog learns what commands have changed, and drops such a change. */
export function addInForceRoutes(RED: NodeAPI, type: string): void {
  const path = `/amb-timing/${type}/in-force`;
  const settingsOf = (id: unknown): AnySettings | undefined => {
    const node = RED.nodes.getNode(String(id)) as { type: string; liveSettings?: AnySettings } | null;
    return node?.type === type ? node.liveSettings : undefined;
  };
  RED.httpAdmin.get(path, RED.auth.needsPermission(`${type}.read`), ({ query }, response) => {
    response.json(Object.fromEntries(settingsOf(query.id)?.overrides ?? []));
  });
  RED.httpAdmin.delete(path, RED.auth.needsPermission(`${type}.write`), ({ query }, response) => {
    const settings = settingsOf(query.id);
    const [name] = settings?.overrides.find(([each]) => each === query.name) ?? [];
    if (!settings || !name) return void response.sendStatus(204);
    const saved = settings.reset(name);
    settings.apply();
    saved.then(
      () => response.sendStatus(204),
      () => response.sendStatus(507),
    );
  });
}
