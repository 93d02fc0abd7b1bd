import { createHash } from 'node:crypto';
import { exampleFlow, type FlowNode, propertiesByType } from '../club/flow';

/** The fingerprints of the `bridge` examples of earlier releases. */
const RELEASED = ['b59a6bbf201b8fef', 'f3a1d1fbc82f273e', 'cff6f206f7b6f7bc'];

/** `npm start` writes these into a flow by itself, so they are no sign of editing. */
const settableIn = ({ type }: FlowNode): string[] => Object.keys(propertiesByType({})[type] ?? {});

export function fingerprint(flow: FlowNode[]): string {
  const nodes = flow.map((node) => {
    // The editor adds a group's frame, and the versions of the modules, to a flow that is merely deployed.
    const ignored = [...settableIn(node), ...(node.type === 'group' ? ['x', 'y', 'w', 'h'] : []), 'modules'];
    const entries = Object.entries(node).filter(([property]) => !ignored.includes(property));
    return JSON.stringify(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return createHash('sha256').update(nodes.sort().join()).digest('hex').slice(0, 16);
}

/**
 * Today's example in place of an older one that is untouched; undefined for any other flow. The nodes keep their ids,
 * and with them the checkpoint and their passwords.
 */
export function upgraded(saved: FlowNode[]): FlowNode[] | undefined {
  if (!RELEASED.includes(fingerprint(saved))) return undefined;
  return exampleFlow().map((node) => {
    const old = saved.find(({ id, type }) => id === node.id && type === node.type);
    const kept = old ? settableIn(old).filter((property) => property in old) : [];
    // The club's server knows its laps by the form of key that it has been getting.
    const key = node.type === 'amb-outbox' ? { quoteKey: old?.quoteKey ?? false } : {};
    // Today's example simulates until it is given an address, and the old one may have one.
    const source = node.source === 'simulator' && old?.host ? { source: 'tcp' } : {};
    return { ...node, ...Object.fromEntries(kept.map((property) => [property, old?.[property]])), ...key, ...source };
  });
}
