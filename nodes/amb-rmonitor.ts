import type { NodeAPI } from 'node-red';
import { readFields } from './base/settings';
import { Problem, text } from './base/texts';
import { ScoreboardServer } from './outputs/rmonitor/server';
import { rmonitorFields } from './outputs/rmonitor/settings';
import type { Adapter } from './runtime/adapter';
import { register } from './runtime/register';

function start(adapter: Adapter, config: object): void {
  const settings = readFields(rmonitorFields, config);
  if (settings.port === 0) return adapter.status('grey', text('rmonitor.off'));
  if (!adapter.track) throw new Problem('track.missing');
  const server = new ScoreboardServer(settings, adapter.track, {
    serving: (clients) => {
      const state = text('server.serving', { port: settings.port, clients });
      adapter.recover(state);
      adapter.progress(state);
    },
    cannotListen: (problem) => adapter.fail(problem),
    warn: (problem) => adapter.log('warn', problem),
  });
  adapter.onClose(() => server.close());
}

export = (RED: NodeAPI): void => register(RED, 'amb-rmonitor', start);
