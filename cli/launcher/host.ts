import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import RED from 'node-red';
import { isSamePassword } from '../../nodes/base/access';
import { packageRoot } from '../../nodes/base/package-root';
import { errorCode } from '../../nodes/base/texts';
import { exitWith } from '../failure';
import type { DeskPassword } from './desk-password';
import { mayUseOpenEditor } from './editor-guard';
import { FLOW_FILE } from './saved-files';

export interface HostOptions {
  userDir: string;
  port: number;
  bind: string | undefined;
  editorPassword: string | undefined;
  ambDesk: DeskPassword;
  ambIsDemo: boolean;
  /** Where a visitor who types the bare address is sent. */
  pagePath: string;
}

type App = (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void) => void;

function adminAuth(password: string): object {
  const admin = { username: 'admin', permissions: '*' };
  return {
    type: 'credentials',
    users: (username: string) => Promise.resolve(username === admin.username ? admin : null),
    authenticate: (username: string, typed: string) =>
      Promise.resolve(isSamePassword(String(typed), password) && username === admin.username ? admin : null),
  };
}

/** Whether a track goes by the password that `npm start` gave it, and not by one from the editor. */
export function usesGivenPassword(trackId: string): boolean {
  const { nodes } = RED as unknown as { nodes: { getNode(id: string): { usesGivenPassword?: boolean } | null } };
  return nodes.getNode(trackId)?.usesGivenPassword === true;
}

/** Unlike a deploy, this closes every file, so that a restored backup can take their place. */
async function restartFlows(): Promise<void> {
  const { nodes } = RED as unknown as { nodes: { stopFlows(): Promise<void>; startFlows(): Promise<void> } };
  await nodes.stopFlows();
  await nodes.startFlows();
}

/** Runs Node-RED in this process, until a signal stops it. */
export async function hostNodeRed({
  userDir,
  port,
  bind,
  editorPassword,
  ambDesk,
  ambIsDemo,
  pagePath,
}: HostOptions): Promise<void> {
  const mayEdit = (request: IncomingMessage): boolean => editorPassword !== undefined || mayUseOpenEditor(request);
  const server = createServer((request, response) => {
    const notFound = (error?: unknown): void => {
      if (response.headersSent) response.end();
      else if (request.url === '/' && !error) response.writeHead(302, { Location: pagePath }).end();
      else response.writeHead(error ? 400 : 404).end();
    };
    const routes = (error?: unknown): void =>
      error ? notFound(error) : (RED.httpNode as App)(request, response, notFound);
    if (mayEdit(request)) (RED.httpAdmin as App)(request, response, routes);
    else routes();
  });
  // The editor's websocket does not pass through its routes.
  server.on('upgrade', (request: IncomingMessage, socket: Duplex) => {
    socket.on('error', () => socket.destroy());
    if (/\/comms\b/.test(request.url ?? '') && !mayEdit(request)) socket.destroy();
  });

  await once(server.listen({ port, host: bind }), 'listening').catch((error: unknown) => {
    throw new Error(`Cannot listen on port ${port} (${errorCode(error)}). Stop what uses it, or set HTTPD_PORT.`);
  });
  const settings = {
    userDir,
    flowFile: FLOW_FILE,
    flowFilePretty: true,
    nodesDir: packageRoot,
    uiHost: bind ?? '0.0.0.0',
    uiPort: port,
    httpAdminRoot: '/',
    httpNodeRoot: '/',
    adminAuth: editorPassword === undefined ? undefined : adminAuth(editorPassword),
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false },
    ambDesk,
    ambIsDemo,
    ambRestart: () => void restartFlows().catch(exitWith),
  };
  RED.init(server, settings as Parameters<typeof RED.init>[1]);

  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      stopping ??= RED.stop().finally(() => process.exit());
    });
  }
  const flowsStarted = once(RED.events, 'flows:started');
  await RED.start();
  await flowsStarted;
  // The nodes' own ports open a moment after the flows have started.
  await nextTurn();
}
