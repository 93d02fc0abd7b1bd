import { createHash } from 'node:crypto';
import type { FlowNode } from '../../cli/club/flow';

type Properties = Record<string, unknown>;

export const COLOURS = { timing: '#ffefbf', upload: '#c8e7a7', outputs: '#bfdbef', screens: '#dbcbe7' };

/** Lays out one example flow. Nodes are named by keys, from which their ids follow, so that ids never change. */
export class Canvas {
  readonly nodes: FlowNode[] = [];
  private group: FlowNode | undefined;

  constructor(
    private readonly example: string,
    label: string,
    info: string,
  ) {
    this.config('tab', 'tab', { label, disabled: false, info });
  }

  id(key: string): string {
    return createHash('sha256').update(`${this.example}/${key}`).digest('hex').slice(0, 16);
  }

  /** A node that is not on the canvas. */
  config(key: string, type: string, properties: Properties): FlowNode {
    const node = { id: this.id(key), type, ...properties };
    this.nodes.push(node);
    return node;
  }

  /** Starts the group that the following nodes belong to. The editor fits its frame to them. */
  startGroup(name: string, fill: string): void {
    const style = { label: true, fill, 'fill-opacity': '0.35', color: '#333333' };
    this.group = this.config(`group ${name}`, 'group', { z: this.id('tab'), name, style, nodes: [] });
  }

  /** `wires` lists the keys that each output leads to. */
  add(key: string, type: string, [x, y]: [number, number], properties: Properties, wires: string[][] = []): void {
    const { id } = this.config(key, type, {
      z: this.id('tab'),
      g: this.group?.id,
      ...(type !== 'junction' && { name: '' }),
      ...properties,
      x,
      y,
      wires: wires.map((output) => output.map((to) => this.id(to))),
    });
    (this.group?.nodes as string[] | undefined)?.push(id);
  }

  comment(at: [number, number], name: string, info: string): void {
    this.add(`comment ${name}`, 'comment', at, { name, info });
  }

  linkOut(key: string, at: [number, number], name: string, to: string[], showsName = false): void {
    this.add(key, 'link out', at, { name, l: showsName, mode: 'link', links: to.map((target) => this.id(target)) });
  }

  linkIn(key: string, at: [number, number], name: string, to: string[]): void {
    this.add(key, 'link in', at, { name, links: [] }, [to]);
  }

  toJSON(): FlowNode[] {
    const linksTo = (id: string): string[] =>
      this.nodes
        .filter((node) => node.type === 'link out' && (node.links as string[]).includes(id))
        .map((node) => node.id);
    return this.nodes.map((node) => (node.type === 'link in' ? { ...node, links: linksTo(node.id) } : node));
  }
}
