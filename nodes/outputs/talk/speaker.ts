import { Problem } from '../../base/texts';
import { Afplay } from './afplay';
import { Aplay } from './aplay';
import { type Clip, durationMs } from './clip';
import type { Player } from './player';
import { PowerShellPlayer } from './powershell';
import type { TalkSettings } from './settings';
import { Volume } from './volume';

/** Takes as long as the sound does, so that whatever plays the node's output gets one call at a time. */
const noPlayer: Player = {
  play: (sound, signal) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(resolve, durationMs(sound));
      signal.addEventListener('abort', () => {
        clearTimeout(timer);
        reject(new Problem('program.stopped'));
      });
    }),
};

function choosePlayer({ player, device }: TalkSettings, platform: NodeJS.Platform): Player {
  const isChosen = (name: TalkSettings['player'], nativeTo: NodeJS.Platform): boolean =>
    player === name || (player === 'auto' && platform === nativeTo);
  if (player === 'none') return noPlayer;
  if (isChosen('afplay', 'darwin')) return new Afplay();
  return isChosen('powershell', 'win32') ? new PowerShellPlayer() : new Aplay(device);
}

/** The host's player, with its volume. */
export class Speaker implements Player {
  readonly volume: Volume;
  private readonly player: Player;

  constructor(settings: TalkSettings, platform = process.platform) {
    this.player = choosePlayer(settings, platform);
    this.volume = new Volume(
      this.player instanceof Aplay ? { device: settings.device, control: settings.mixerControl } : null,
    );
  }

  get gain(): number {
    return this.volume.gain;
  }

  play(sound: Clip, signal: AbortSignal): Promise<void> {
    return this.player.play(sound, signal);
  }

  async close(): Promise<void> {
    await Promise.all([this.player.close?.(), this.volume.close()]);
  }
}
