import { MAX_LOGO_BYTES } from '../../base/picture';
import { oneLine, Problem, render, type Text, text } from '../../base/texts';
import { MAX_ROSTER_BYTES } from '../../club/drivers/lists/sources';
import { LOGBOOK, type Logbook } from '../../club/logbook';
import type { CommandAnswer } from '../../contract/commands';
import { listOutputs } from '../../outputs/talk/sound-check';
import { MEETINGS } from '../../racing/races';
import { errorLine } from '../../track/commands/dispatcher';
import { readLine, readOrder } from '../../track/commands/orders';
import { COMMANDS } from '../../track/commands/table';
import { COMMAND_OUTLET } from '../../track/tcp/interpreter';
import type { Track } from '../../track/track';
import { type Exchange, type Handler, json, type Response } from '../exchange';
import { languageOf, parameter } from '../parameters';
import { Refusal } from '../refusal';
import { ACCESS, type Access } from './access';
import { type BackupHost, Backups, MAX_UPLOAD_BYTES } from './backups';
import { type Body, readBytes, readJson, refuseOtherOrigins } from './requests';
import { previewRoster } from './roster-upload';
import { deskDrivers, deskState, driversAsCsv } from './views';

const addressOf = ({ request }: Exchange): string => request.socket.remoteAddress ?? '';

/** Answers the routes that need the desk's password. */
export class Desk {
  private readonly backups: Backups;

  constructor(
    private readonly track: Track,
    host: BackupHost,
  ) {
    this.backups = new Backups(track, host);
  }

  /** The keys are a method and a route. */
  handlers(): Record<string, Handler> {
    return {
      'GET desk/state': this.guarded((exchange) =>
        json(deskState(this.track, this.logbook, this.isLoggedIn(exchange))),
      ),
      'GET desk/drivers': this.afterLogin(() => json(deskDrivers(this.logbook))),
      'GET desk/drivers.csv': this.afterLogin(({ query }) => driversAsCsv(this.logbook, query)),
      'GET desk/meeting': this.afterLogin(async () => json((await this.track.slots.get(MEETINGS)?.checkIn()) ?? null)),
      'GET desk/devices': this.afterLogin(async () => json(await listOutputs())),
      'POST command': this.guarded((exchange) => this.command(exchange)),
      'POST desk/login': this.guarded((exchange) => this.logIn(exchange)),
      'POST desk/logout': this.guarded((exchange) => this.logOut(exchange)),
      'POST desk/roster': this.afterLogin((exchange) => this.roster(exchange)),
      'POST desk/logo': this.afterLogin((exchange) => this.logo(exchange)),
      'POST desk/backup': this.guarded((exchange) => this.backupTicket(exchange)),
      'POST desk/restore': this.afterLogin((exchange) => this.restore(exchange)),
      'GET desk/backup': this.guarded((exchange) => this.backup(exchange)),
    };
  }

  private get access(): Access {
    const access = this.track.slots.get(ACCESS);
    if (!access) throw new Refusal(503, text('stopping'));
    return access;
  }

  private get logbook(): Logbook {
    const logbook = this.track.slots.get(LOGBOOK);
    if (!logbook) throw new Refusal(503, text('track.noSession'));
    return logbook;
  }

  /** A request that has no JSON body gives its token, or the password, in a header. */
  private admitByHeaders(exchange: Exchange): void {
    const { headers } = exchange.request;
    const token = headers['x-amb-token']?.toString();
    const password = headers['x-amb-password']?.toString();
    this.access.admit(addressOf(exchange), { token, password });
  }

  private isLoggedIn(exchange: Exchange): boolean {
    try {
      this.admitByHeaders(exchange);
      return true;
    } catch {
      return false;
    }
  }

  private afterLogin(handler: Handler): Handler {
    return this.guarded((exchange) => {
      this.admitByHeaders(exchange);
      return handler(exchange);
    });
  }

  private guarded(handler: Handler): Handler {
    return async (exchange) => {
      try {
        if (exchange.request.method === 'POST') refuseOtherOrigins(exchange.request);
        return await handler(exchange);
      } catch (error) {
        return Refusal.of(error).response(languageOf(exchange.query), 'reply');
      }
    };
  }

  private async admitted(exchange: Exchange): Promise<Body> {
    const body = await readJson(exchange.request);
    this.access.admit(addressOf(exchange), body);
    return body;
  }

  private async logIn(exchange: Exchange): Promise<Response> {
    await this.admitted(exchange);
    return json({ token: await this.access.newToken() });
  }

  private async logOut(exchange: Exchange): Promise<Response> {
    const { token = '' } = await this.admitted(exchange);
    await this.access.revoke(token);
    return json({ reply: 'OK logged out' });
  }

  private async command(exchange: Exchange): Promise<Response> {
    const body = await this.admitted(exchange);
    const language = languageOf(exchange.query);
    const answer = await this.carryOut(body, language, addressOf(exchange)).catch((error: unknown) => ({
      reply: errorLine(error, language),
    }));
    return json(answer);
  }

  private async carryOut(body: Body, language: string, client: string): Promise<CommandAnswer> {
    const { dispatcher, slots } = this.track;
    const outlet = slots.get(COMMAND_OUTLET);
    if (body.order) {
      const order = readOrder(body.order);
      // An order that has no argument can also reach a node that is only wired to tcp-command-server.
      const needsWire = outlet && !dispatcher.takes(order.command) && Object.keys(order).length === 1;
      return needsWire
        ? this.carryOut({ line: `/${order.command}` }, language, client)
        : dispatcher.answer(order, language);
    }
    const typed = readLine(body.line ?? '', outlet?.commands ?? COMMANDS);
    if (typed.order && dispatcher.takes(typed.order.command)) return dispatcher.answer(typed.order, language);
    if (!outlet) throw new Problem('track.noTaker', { name: typed.command.name });
    return { reply: await outlet.perform(typed, client) };
  }

  /** The body is the file. */
  private async roster(exchange: Exchange): Promise<Response> {
    const { request, query } = exchange;
    const language = languageOf(query);
    const translate = (note: Text): string => oneLine(render(note, language), 1000);
    const file = await readBytes(request, MAX_ROSTER_BYTES);
    const { preview, drivers } = previewRoster(file, query, translate, this.logbook);
    if (parameter(query, 'apply') === '' || preview.error) return json(preview);
    return json(await this.track.dispatcher.answer({ command: 'roster', drivers }, language));
  }

  /** The body is the file. */
  private async logo({ request, query }: Exchange): Promise<Response> {
    const file = await readBytes(request, MAX_LOGO_BYTES);
    if (file.length === 0) throw new Refusal(400, text('club.noPicture'));
    return json(
      await this.track.dispatcher.answer({ command: 'logo', base64: file.toString('base64') }, languageOf(query)),
    );
  }

  private async backupTicket(exchange: Exchange): Promise<Response> {
    await this.admitted(exchange);
    this.backups.refuseIfBusy();
    return json({ ticket: this.access.newTicket() });
  }

  private backup({ query, response }: Exchange): Promise<void> {
    this.access.checkTicket(parameter(query, 'ticket'));
    return this.backups.download(response, parameter(query, 'confirm') !== '');
  }

  /** The body is the file. */
  private async restore({ request, query }: Exchange): Promise<Response> {
    const archive = await readBytes(request, MAX_UPLOAD_BYTES);
    try {
      const outcome = this.backups.restore(archive, query.finished);
      return json({ reply: `OK ${render(outcome, languageOf(query))}` });
    } catch (error) {
      const isBadFile = error instanceof Problem && error.key.startsWith('restore.');
      throw isBadFile ? new Refusal(400, error) : error;
    }
  }
}
