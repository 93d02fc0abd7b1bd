import { SerialQueue } from '../../base/serial-queue';
import { runProgram } from './program';

const AMIXER_TIMEOUT_MS = 2000;
/** What the playback control is called, by OS release and card. Others, such as a microphone's, are never guessed. */
const PLAYBACK_CONTROLS = ['PCM', 'Headphone', 'HDMI', 'Speaker', 'Master', 'Digital'];

function amixer(device: string, args: string[], signal: AbortSignal): Promise<string> {
  const card = /CARD=([^,]+)/.exec(device)?.[1] ?? /^(?:plug)?hw:([^,]+)/.exec(device)?.[1];
  const byDevice = device ? ['-D', device] : [];
  const target = card === undefined ? byDevice : ['-c', card];
  return runProgram('amixer', [...target, ...args], { timeoutMs: AMIXER_TIMEOUT_MS, signal });
}

export async function listControls(device: string, signal: AbortSignal): Promise<string[]> {
  const output = await amixer(device, ['scontrols'], signal).catch(() => '');
  return [...new Set([...output.matchAll(/^Simple mixer control '(.+)',\d+$/gm)].map((match) => match[1] ?? ''))];
}

/** Sets the volume in the mixer, or where that fails by scaling the samples. */
export class Volume {
  /** What to multiply the samples by. */
  gain = 1;
  private readonly closing = new AbortController();
  private readonly changes = new SerialQueue();
  /** The mixer control that took the last volume. */
  private control: string | null = null;
  private latest = 0;

  /** `mixer` is null where the player has none. */
  constructor(private readonly mixer: { device: string; control: string } | null) {}

  /** Resolves to the mixer control that took the volume, or null if the samples are scaled. */
  set(percent: number): Promise<string | null> {
    // The gain is squared, because loudness is not heard on a linear scale.
    const softwareGain = (percent / 100) ** 2;
    // Until the mixer has answered, too quiet is better than too loud.
    this.gain = Math.min(this.gain, softwareGain);
    const number = ++this.latest;
    return this.changes.run(async () => {
      // A slider that is being dragged sends faster than amixer can follow.
      if (number !== this.latest) return this.control;
      const control = await this.setInMixer(percent);
      // A mixer's lowest step is not always silence.
      this.gain = control === null || percent === 0 ? softwareGain : 1;
      this.control = control;
      return control;
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.changes.idle();
  }

  private async setInMixer(percent: number): Promise<string | null> {
    if (!this.mixer) return null;
    const { device, control: named } = this.mixer;
    const { signal } = this.closing;
    const accepts = async (control: string): Promise<boolean> => {
      if (signal.aborted) return false;
      // -M is the scale that the ear expects. amixer exits 0 without setting anything, so its report is checked.
      const report = await amixer(device, ['-M', '--', 'sset', control, `${percent}%`, 'unmute'], signal).catch(
        () => '',
      );
      return /\[\d+%\]/.test(report);
    };
    if (named && (await accepts(named))) return named;
    const found = signal.aborted ? [] : await listControls(device, signal);
    for (const control of PLAYBACK_CONTROLS) {
      if (control !== named && found.includes(control) && (await accepts(control))) return control;
    }
    return null;
  }
}
