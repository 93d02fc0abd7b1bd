import { hooks } from '@node-red/util';
import helper from 'node-red-node-test-helper';
import { onCleanup, scratchFolder } from './cleanup';
import { Collector } from './collector';

helper.init(require.resolve('node-red'));

/** Loads a flow into Node-RED's runtime, in this process. */
export async function loadFlow(modules, flow, { userDir = scratchFolder(), credentials = {} } = {}) {
  helper.settings({ userDir });
  const loading = helper.load(
    // The helper leaves Node-RED's messaging hooks out of the API.
    [modules].flat().map((module) => (RED) => module(Object.assign(RED, { hooks }))),
    [{ id: 'tab', type: 'tab' }, ...flow.map((node) => ({ z: 'tab', ...node }))],
    credentials,
  );
  let loaded = true;
  const unload = async () => {
    if (loaded) await helper.unload();
    loaded = false;
  };
  onCleanup(unload);
  await loading;
  return { unload, userDir, node: (id) => helper.getNode(id) };
}

export function collect(node) {
  const messages = new Collector();
  node.on('input', messages.push);
  return messages;
}

/** What a node shows and logs, from its start on. */
export function watch(node) {
  const seen = { statuses: new Collector(), logs: new Collector(), errors: new Collector() };
  const methods = { status: [seen.statuses], log: [seen.logs], warn: [seen.logs], error: [seen.logs, seen.errors] };
  for (const [method, collectors] of Object.entries(methods)) {
    const note = ({ args: [value] }) =>
      collectors.forEach((to) => to.push(method === 'status' ? value : String(value)));
    node[method]
      .getCalls()
      .filter((call) => call.thisValue === node)
      .forEach(note);
    node[method] = (...args) => note({ args });
  }
  return seen;
}

/** Loads one node with each of its outputs collected. */
export async function loadNode(module, config, options = {}) {
  const sinks = ['out0', 'out1', 'out2', 'out3'];
  const flow = [
    { id: 'node', wires: sinks.map((id) => [id]), ...config },
    ...sinks.map((id) => ({ id, type: 'helper' })),
  ];
  const loaded = await loadFlow(module, flow, options);
  const node = loaded.node('node');
  const outputs = sinks.map((id) => collect(loaded.node(id)));
  const command = async (output, name, payload = '') => {
    node.receive({ topic: 'command', command: name, payload });
    return (await outputs[output].next()).payload;
  };
  return { ...loaded, node, outputs, command, ...watch(node) };
}

export { helper };
