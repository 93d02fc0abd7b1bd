import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { onCleanup } from './cleanup';
import { Collector } from './collector';

async function listen(server, port = 0) {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return server.address().port;
}

// Browsers refuse port 10080.
let candidate = 10_100 + Number(process.env.MOCHA_WORKER_ID ?? 8 + (process.pid % 12)) * 1000;

/** A free port below the range that the system hands out, so that no outgoing connection takes it meanwhile. */
export async function freePort() {
  const server = createServer();
  const port = await listen(server, candidate++).catch(() => null);
  await new Promise((resolve) => server.close(resolve));
  return port ?? freePort();
}

/** A TCP server whose connections the test drives. */
export async function tcpServer(port = 0) {
  const connections = new Collector();
  const open = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    open.add(socket.on('error', () => {}).resume());
    connections.push(socket);
  });
  const close = () => {
    for (const socket of open) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  onCleanup(close);
  return { port: await listen(server, port), connections, close };
}

/** A client of the command server. Laps and replies are collected apart. */
export async function lineClient(port) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  onCleanup(() => socket.destroy());
  await once(socket, 'connect');
  const [replies, laps] = [new Collector(), new Collector()];
  const closed = new Promise((resolve) => socket.on('close', resolve));
  createInterface({ input: socket })
    .on('error', () => {})
    .on('line', (line) => (line.startsWith('{') ? laps.push(JSON.parse(line)) : replies.push(line)));
  const ask = (line) => {
    socket.write(`${line}\n`);
    return replies.next();
  };
  return { socket, replies, laps, closed, ask };
}

/** The club's server. `answer(request)` gives a status, `[status, headers]`, or `'reset'`. */
export async function clubServer() {
  const club = { requests: new Collector(), accepted: new Collector(), answer: () => 200, url: '' };
  const server = createHttpServer(async (request, response) => {
    const body = await text(request).catch(() => null);
    if (body === null) return;
    const seen = { method: request.method, url: request.url, headers: request.headers, lap: body && JSON.parse(body) };
    const [status, headers] = [club.answer(seen)].flat();
    if (status === 'reset') request.socket.destroy();
    else response.writeHead(status, headers).end();
    club.requests.push(seen);
    if (status < 300) club.accepted.push(seen.lap);
  });
  club.url = `http://127.0.0.1:${await listen(server)}/laps`;
  onCleanup(() => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  });
  return club;
}
