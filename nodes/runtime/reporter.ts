import type { Node, NodeAPI, NodeStatusFill } from 'node-red';
import { type Text, asStatus, oneLine, render, text } from '../base/texts';

const LOG_LINES_PER_HOUR = 100;
const PROGRESS_INTERVAL_MS = 250;

/** A node's status and log lines, in Node-RED's language. */
export class Reporter {
  readonly language: string;
  private shownStatus = '';
  private lastStatus: { fill: NodeStatusFill; message: Text } | undefined;
  /** The settings that commands have made differ from the dialog's. */
  private overrides = '';
  /** What is wrong with the node's wires, by the kind of mistake. It takes the place of any status but a red one. */
  private readonly miswirings = new Map<string, Text>();
  private fault: string | undefined;
  private nextStatus: { fill: NodeStatusFill; message: Text } | undefined;
  protected statusTimer: NodeJS.Timeout | undefined;
  private logWindow = { startMs: -Infinity, lines: 0 };

  constructor(
    readonly RED: NodeAPI,
    readonly node: Node,
  ) {
    this.language = RED._('common.language');
  }

  readonly translate = (message: Text): string => oneLine(render(message, this.language));

  /** A status for everyday work. However fast laps come, the editor gets a few a second, and always the last. */
  progress(message: Text, fill: NodeStatusFill = 'green'): void {
    this.nextStatus = { fill, message };
    this.statusTimer ??= setTimeout(() => {
      this.statusTimer = undefined;
      if (this.nextStatus) this.status(this.nextStatus.fill, this.nextStatus.message);
    }, PROGRESS_INTERVAL_MS);
  }

  get miswiring(): Text | null {
    return this.miswirings.values().next().value ?? null;
  }

  status(usualFill: NodeStatusFill, usualMessage: Text): void {
    this.nextStatus = undefined;
    this.lastStatus = { fill: usualFill, message: usualMessage };
    const { overrides, miswiring } = this;
    const { fill, message } =
      miswiring && usualFill !== 'red' ? { fill: 'yellow' as const, message: miswiring } : this.lastStatus;
    const label = this.translate(
      overrides ? text('track.overridden', { state: asStatus(message), overrides }) : asStatus(message),
    );
    if (this.shownStatus === fill + label) return;
    this.shownStatus = fill + label;
    this.node.status({ fill, shape: fill === 'green' ? 'dot' : 'ring', text: label });
  }

  protected showOverrides(overrides: string): void {
    this.overrides = overrides;
    this.showAgain();
  }

  /** Shows a mistake in the node's wires, or with null that it is mended. Returns whether that is news. */
  showMiswiring(kind: string, mistake: Text | null): boolean {
    if (this.miswirings.has(kind) === (mistake !== null)) return false;
    if (mistake) this.miswirings.set(kind, mistake);
    else this.miswirings.delete(kind);
    if (mistake) this.log('warn', mistake);
    this.showAgain();
    return true;
  }

  protected forgetMiswiring(): void {
    this.miswirings.clear();
    this.showAgain();
  }

  private showAgain(): void {
    const status = this.nextStatus ?? this.lastStatus;
    if (status) this.status(status.fill, status.message);
  }

  /** Writes to Node-RED's log, rationed so that no fault can fill the SD card. */
  log(level: 'log' | 'warn' | 'error', message: Text): void {
    const now = performance.now();
    if (now - this.logWindow.startMs > 3_600_000) this.logWindow = { startMs: now, lines: 0 };
    const lines = ++this.logWindow.lines;
    if (lines <= LOG_LINES_PER_HOUR) this.node[level](this.translate(message));
    if (lines === LOG_LINES_PER_HOUR) this.node.warn(this.translate(text('log.rationed')));
  }

  /** A red status, and one log line however often the same fault is reported. */
  fail(problem: Text, status: Text = problem): void {
    this.status('red', status);
    const fault = this.translate(problem);
    if (fault !== this.fault) this.log('error', problem);
    this.fault = fault;
  }

  /** Logs the end of a fault, if there was one. */
  recover(message: Text): void {
    if (this.fault !== undefined) this.log('log', message);
    this.fault = undefined;
  }
}
