import { Problem, type Text, text } from '../../base/texts';
import { isDate } from './decoder-clock';
import { discovery } from './discovery';
import { isUnanswered } from './link';
import { knownPorts } from './ports';
import { type Finding, probe } from './probe';
import { type DecoderSettings, isAuto } from './settings';
import { subnetProblem } from './subnet';

function clockText(timeUs: number | null): Text {
  if (timeUs === null) return text('test.noClock');
  if (!isDate(timeUs)) return text('test.uptime', { minutes: Math.floor(timeUs / 60e6) });
  return text('test.clock', { time: new Date(timeUs / 1000).toISOString().slice(0, 19).replace('T', ' ') });
}

function describe({ port, protocol, decoderId, noise, model, decoderTimeUs }: Finding): Text {
  const id = [decoderId ?? '–', model && `"${model}"`].filter(Boolean).join(' ');
  const found = text('test.decoder', { id, port, protocol, noise: noise ?? '–', clock: clockText(decoderTimeUs) });
  return protocol === 'P3' ? found : text('test.textOnly', { found });
}

function hostOf(settings: DecoderSettings): string {
  if (!isAuto(settings)) return settings.host;
  const [only, other] = discovery.heard;
  if (!only || other) throw new Problem('test.notOne');
  return only.host;
}

/** Tries the typed port and the known ones. P3 is preferred, since it can resend. `port` is set if it is another. */
export async function testConnection(settings: DecoderSettings): Promise<{ message: Text; port?: number }> {
  const host = hostOf(settings);
  const done = new AbortController();
  const ports = [...new Set([settings.port, ...knownPorts()])];
  const results: (Finding | Problem)[] = [];
  const options = { acceptZeroCrc: settings.acceptZeroCrc, signal: done.signal, asks: true };
  for (const pending of ports.map((port) => probe({ host, port }, options))) {
    const result = await pending;
    results.push(result);
    if (!(result instanceof Problem) && result.protocol === 'P3') break;
  }
  done.abort();

  const findings = results.filter((result): result is Finding => !(result instanceof Problem));
  const best = findings.find(({ protocol }) => protocol === 'P3') ?? findings[0];
  if (best) return { message: describe(best), port: best.port === settings.port ? undefined : best.port };
  const problems = results.filter((result) => result instanceof Problem);
  const isUnreachable = problems.every(({ key }) => isUnanswered(key));
  const elsewhere = isUnreachable ? subnetProblem(host) : null;
  if (elsewhere) throw elsewhere;
  const telling = Math.max(
    0,
    problems.findIndex(({ key }) => !key.startsWith('link.')),
  );
  throw new Problem('test.nothing', {
    ports: ports.join(', '),
    port: ports[telling] ?? '',
    cause: problems[telling] ?? '',
  });
}
