import { randomUUID } from 'node:crypto';
import { RecentMap } from '../base/recent-map';
import { Problem, type Text } from '../base/texts';
import type { CommandHandlers } from './commands/handlers';
import { TrackMemory } from './memory';
import { Neighbours } from './neighbours';

const MAX_RUNNING = 200;

/** A node that names the track. */
export interface Member {
  type: string;
  handlers: CommandHandlers;
  /** Its logic, for the others to `find`. */
  parts: object[];
  /** Why it does not work, in a form that anyone may read. */
  fault: Text | null;
}

type Kind<T> = abstract new (...parameters: never[]) => T;

/** Carries commands and health between the nodes that name it. Laps travel on wires. */
export class Track {
  /** The desk's. Blank keeps it shut. */
  password = '';
  /** Changes whenever a command has changed something. */
  revision = randomUUID().slice(0, 8);
  readonly neighbours = new Neighbours();
  readonly memory: TrackMemory;
  /** The club's clock, where a member keeps one. */
  now: () => number = () => Date.now();
  private readonly members = new Set<Member>();
  private readonly watchers = new Set<() => void>();
  /** The ids of TCP commands that were carried out here, and may come over a wire as well. */
  private readonly carried = new RecentMap<unknown, true>(1000);
  private running = 0;

  constructor(
    readonly folder: string,
    warn: (problem: Problem) => void,
  ) {
    this.memory = new TrackMemory(folder, warn);
  }

  get faults(): { node: string; cause: Text }[] {
    return [...this.members].flatMap(({ type, fault }) => (fault ? { node: type, cause: fault } : []));
  }

  /** Returns the way to leave. */
  join(member: Member): () => void {
    this.members.add(member);
    this.changed();
    return () => {
      this.members.delete(member);
      this.changed();
    };
  }

  find<T>(kind: Kind<T>): T | undefined {
    return this.findAll(kind)[0];
  }

  findAll<T>(kind: Kind<T>): T[] {
    return [...this.members].flatMap(({ parts }) => parts.filter((part): part is T & object => part instanceof kind));
  }

  /** Returns the way to stop. A watcher is called often, and must put its work off. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  changed(): void {
    for (const watcher of this.watchers) watcher();
  }

  takes(name: string): boolean {
    return [...this.members].some(({ handlers }) => Object.hasOwn(handlers, name));
  }

  hasCarried(commandId: unknown): boolean {
    return this.carried.has(commandId);
  }

  /** Has every member whose command it is carry it out. Resolves to the words after `OK`, or throws. */
  async run(name: string, argument: string, commandId?: string): Promise<string> {
    if (commandId !== undefined) this.carried.set(commandId, true);
    if (!this.takes(name)) throw new Problem('track.noTaker', { name });
    if (this.running >= MAX_RUNNING) throw new Problem('command.busy');
    this.running++;
    const takers = [...this.members].filter(({ handlers }) => Object.hasOwn(handlers, name));
    const results = await Promise.allSettled(takers.map(async ({ handlers }) => handlers[name]?.(argument)));
    this.running--;
    const replies = new Set<string>();
    for (const result of results) {
      if (result.status === 'fulfilled') replies.add(result.value ?? '');
      else {
        // It may apply although it could not be saved.
        this.revise();
        throw result.reason;
      }
    }
    await this.done(name, argument);
    return [...replies].filter(Boolean).join('; ');
  }

  /** To be called when a member has carried a command out. */
  async done(name: string, argument: string): Promise<void> {
    const noted = this.memory.noteChange(name, argument, this.now());
    this.revise();
    await noted;
  }

  close(): Promise<void> {
    return this.memory.writer.close();
  }

  private revise(): void {
    this.revision = randomUUID().slice(0, 8);
    this.changed();
  }
}
