import { type Text, asProblem, asStatus, oneLine, render, text } from '../../base/texts';
import { MAX_ROSTER_BYTES } from '../../club/drivers/sources';
import { Logbook } from '../../club/sessions/logbook';
import { StoredFiles } from '../../storage/stored-files';
import { COMMANDS, parseLine } from '../../track/commands/table';
import { Interpreter } from '../../track/tcp/interpreter';
import type { Track } from '../../track/track';
import { streamBackup } from '../backup/write';
import { type Exchange, type Handler, type Query, Refusal, type Response, json, parameter } from '../routes/responses';
import { Access, LOGINS_FILE } from './access';
import { type Body, Denial, readBytes, readJson, refuseOtherOrigins } from './requests';
import { previewRoster } from './roster-upload';

const inLanguage = (message: Text, query: Query): string =>
  oneLine(render(message, String(query.parameters.language)), 1000);
const addressOf = ({ request }: Exchange): string => request.socket.remoteAddress ?? '';

/** The routes that need the desk's password. */
export class Desk {
  private isBackingUp = false;

  constructor(
    private readonly track: Track,
    private readonly userDir: string,
  ) {
    // A password that has changed ends the logins now, even if it is changed back before anybody asks.
    Access.of(track);
  }

  /** By method and route. */
  handlers(): [string, Handler][] {
    const routes: Record<string, Handler> = {
      'POST command': async (exchange) => this.command((await this.admitted(exchange)).line ?? '', exchange),
      'POST desk/login': async (exchange) => {
        await this.admitted(exchange);
        return json({ token: await this.access.newToken() });
      },
      'POST desk/logout': async (exchange) => {
        await this.access.revoke((await this.admitted(exchange)).token ?? '');
        return json({ reply: 'OK logged out' });
      },
      'POST desk/roster': (exchange) => this.roster(exchange),
      'POST desk/backup': async (exchange) => {
        await this.admitted(exchange);
        if (this.isBackingUp) throw new Denial(429, text('backup.running'));
        return json({ ticket: this.access.newTicket() });
      },
      'GET desk/backup': (exchange) => this.backup(exchange),
    };
    return Object.entries(routes).map(([route, handler]) => [route, (exchange) => this.guarded(handler, exchange)]);
  }

  private get access(): Access {
    return Access.of(this.track);
  }

  private async guarded(handler: Handler, exchange: Exchange): Promise<Response | void> {
    try {
      if (exchange.request.method === 'POST') refuseOtherOrigins(exchange.request);
      return await handler(exchange);
    } catch (error) {
      if (error instanceof Refusal) return json({ reply: `ERR ${error.message}` }, error.statusCode);
      const [statusCode, reason] =
        error instanceof Denial ? [error.statusCode, error.reason] : [500, asStatus(asProblem(error))];
      const response = json({ reply: `ERR ${inLanguage(reason, exchange.query)}` }, statusCode);
      if (statusCode === 429) response.headers['Retry-After'] = '60';
      return response;
    }
  }

  private async admitted(exchange: Exchange): Promise<Body> {
    const body = await readJson(exchange.request);
    this.access.admit(addressOf(exchange), body);
    return body;
  }

  private async command(line: string, exchange: Exchange): Promise<Response> {
    const { track } = this;
    const server = track.find(Interpreter);
    const parsed = parseLine(line.trim(), server?.commands ?? COMMANDS);
    if (parsed.kind === 'refused') return json({ reply: `ERR ${parsed.reason}` });
    const { command, argument } = parsed;
    // The server has the switch for /closeapplication, and the wire to the club's own commands.
    if (server && !track.takes(command.name))
      return json({ reply: await server.perform(command, argument, addressOf(exchange)) });
    const reply = await track.run(command.name, argument).then(
      (words) => `OK ${oneLine(words, 1000)}`,
      (error: unknown) => `ERR ${inLanguage(asProblem(error), exchange.query)}`,
    );
    return json({ reply });
  }

  /** The body is the file, so the token comes in a header, and is checked before a byte is read. */
  private async roster(exchange: Exchange): Promise<Response> {
    const { request, query } = exchange;
    const [token, password] = ['x-amb-token', 'x-amb-password'].map((name) => request.headers[name]?.toString());
    this.access.admit(addressOf(exchange), { token, password });
    const logbook = this.track.find(Logbook);
    if (!logbook) throw new Denial(503, text('track.noSession'));
    const { preview, drivers } = previewRoster(await readBytes(request, MAX_ROSTER_BYTES), query, (note) =>
      inLanguage(note, query),
    );
    if (parameter(query, 'apply') === '' || preview.error) return json(preview);
    logbook.roster.upload(drivers);
    await logbook.naming.follow();
    await logbook.store.writer.storedSoon();
    await this.track.done('roster', String(drivers.length));
    return json({ reply: `OK the list has ${drivers.length} transponders` });
  }

  private async backup({ query, response }: Exchange): Promise<void> {
    this.access.redeem(parameter(query, 'ticket'));
    if (this.isBackingUp) throw new Denial(429, text('backup.running'));
    this.isBackingUp = true;
    const { track } = this;
    const own = new StoredFiles(track.folder, '', track.memory.writer);
    const date = track.find(Logbook)?.store.sessions.clock.date() ?? new Date().toISOString().slice(0, 10);
    try {
      await streamBackup(
        [...track.findAll(StoredFiles), own],
        { userDir: this.userDir, date, leftOut: [LOGINS_FILE, 'digests'] },
        response,
      );
    } finally {
      this.isBackingUp = false;
    }
  }
}
