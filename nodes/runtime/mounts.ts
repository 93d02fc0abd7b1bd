import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NodeAPI } from 'node-red';
import { Problem } from '../base/texts';
import type { Site } from '../http/site';

/** The editor answers these first, where it shares its root with the nodes. */
const EDITOR_PATHS =
  /^\/(|auth|comms|context|credentials|debug|diagnostics|flows?|icons|inject|library|locales|nodes|plugins|projects|red|resources|settings|theme|types|vendor|amb-timing)(\/|$)/;

type Middleware = (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void) => void;

interface Mount {
  site: Site;
  /** These belong to an http in node, and are left to it. Each is a method and a route, such as `GET laps`. */
  taken: string[];
  /** The routes at which the site would have answered, as its node last showed them. */
  shown: string;
  show(taken: string[]): void;
}

interface HttpSettings {
  httpNodeRoot?: string | false;
  httpAdminRoot?: string | false;
  httpNodeMiddleware?: Middleware | Middleware[];
  httpNodeCors?: { origin?: unknown };
  https?: unknown;
  uiPort?: number;
  uiHost?: string;
}

const partsOf = (path: string): string[] => path.toLowerCase().split('/').filter(Boolean);

/** Whether an http in node with this URL answers at a path. A part such as `:id` stands for any. */
function matches(url: string, path: string): boolean {
  const pattern = partsOf(url);
  const parts = partsOf(path);
  return (
    pattern.length === parts.length && pattern.every((part, index) => part === parts[index] || part.startsWith(':'))
  );
}

/** Gives each amb-board its path among Node-RED's routes. Express cannot drop a route, so one serves them all. */
export class Mounts {
  private readonly mounts = new Map<string, Mount>();
  private readonly settings: HttpSettings;

  constructor(private readonly RED: NodeAPI) {
    this.settings = RED.settings as HttpSettings;
    RED.httpNode.use((request, response, next) => this.dispatch(request, response, next));
    RED.events.on('flows:started', () => this.findTaken());
  }

  /** `path` has no slash at its end. */
  refuseIfTaken(path: string): void {
    if (this.settings.httpNodeRoot === false) throw new Problem('board.noHttp');
    const owner = this.ownerOf(path.toLowerCase());
    if (owner) throw new Problem('board.pathTaken', { path: path || '/', owner });
  }

  /** Returns a function that removes the site. */
  add(path: string, site: Site, show: Mount['show']): () => void {
    const key = path.toLowerCase();
    this.mounts.set(key, { site, taken: [], shown: '', show });
    show([]);
    return () => void this.mounts.delete(key);
  }

  addressOf(path: string, networkAddress: string | null): string {
    const { httpNodeRoot, https, uiPort = 1880, uiHost = '0.0.0.0' } = this.settings;
    const host = ['0.0.0.0', '::'].includes(uiHost) ? (networkAddress ?? 'localhost') : uiHost;
    return `http${https ? 's' : ''}://${host}:${uiPort}${(httpNodeRoot || '').replace(/\/$/, '')}${path}/`;
  }

  /** Names whoever answers at that path already. */
  private ownerOf(path: string): string | undefined {
    const { httpNodeRoot = '/', httpAdminRoot = '/' } = this.settings;
    const isAtPath = (base: { path?: string }): boolean => partsOf(base.path ?? '').join() === partsOf(path).join();
    if (this.mounts.has(path)) return 'amb-board';
    if (this.running('ui-base').some(isAtPath)) return 'ui-base';
    if (httpNodeRoot === httpAdminRoot && EDITOR_PATHS.test(path || '/')) return 'Node-RED';
    return undefined;
  }

  private running(wanted: string): { path?: string; url?: string; method?: string }[] {
    const found: object[] = [];
    this.RED.nodes.eachNode((node) => {
      if (node.type === wanted && this.RED.nodes.getNode(node.id)) found.push(node);
    });
    return found;
  }

  private findTaken(): void {
    const httpIns = this.running('http in');
    for (const [path, mount] of this.mounts) {
      const lost = new Set<string>();
      mount.taken = [];
      for (const route of mount.site.routeNames) {
        for (const { url = '', method = 'get' } of httpIns) {
          if (!matches(url, `${path}/${route}`)) continue;
          // A browser asks with OPTIONS before it posts to another origin.
          mount.taken.push(`${method.toUpperCase()} ${route}`, `OPTIONS ${route}`);
          if (mount.site.answers(method.toUpperCase(), route)) lost.add(`${path}/${route}`);
        }
      }
      const shown = [...lost].join();
      if (shown !== mount.shown) mount.show([...lost]);
      mount.shown = shown;
    }
  }

  private dispatch(request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): void {
    const [pathname = ''] = (request.url ?? '').toLowerCase().split('?');
    for (const [path, { site, taken }] of [...this.mounts].sort(([a], [b]) => b.length - a.length)) {
      if (pathname !== path && !pathname.startsWith(`${path}/`)) continue;
      const route = partsOf(pathname.slice(path.length)).join('/');
      const method = request.method === 'HEAD' ? 'GET' : request.method;
      if (!site.has(route) || taken.includes(`${method} ${route}`)) continue;
      const { httpNodeMiddleware = [], httpNodeCors: { origin } = {} } = this.settings;
      if (typeof origin === 'string' && request.method === 'GET')
        response.setHeader('Access-Control-Allow-Origin', origin);
      // The middleware runs as it does for an http in node, since a club may do its own access control there.
      const steps = [httpNodeMiddleware].flat();
      const step = (error?: unknown): void => {
        const middleware = steps.shift();
        if (error) next(error);
        else if (middleware) middleware(request, response, step);
        else void site.serve(route, request, response);
      };
      return step();
    }
    next();
  }
}
