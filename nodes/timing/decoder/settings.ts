import { type Settings, choice, decimal, flag, host, port, readFields } from '../../base/settings';
import { Problem } from '../../base/texts';

export const decoderFields = {
  source: choice('tcp', ['tcp', 'input', 'simulator']),
  host: host(),
  port: port(5403),
  watchdog: decimal(25, 0, 3600),
  recovery: flag(true),
  acceptZeroCrc: flag(false),
  rawOutput: flag(false),
  verbose: flag(false),
};

export type DecoderSettings = Settings<typeof decoderFields>;

export const isAuto = ({ source, host: typed }: DecoderSettings): boolean =>
  source === 'tcp' && typed.toLowerCase() === 'auto';

export function readDecoderSettings(config: object): DecoderSettings {
  const settings = readFields(decoderFields, config);
  if (settings.source === 'tcp' && settings.host === '') throw new Problem('decoder.noHost');
  return settings;
}
