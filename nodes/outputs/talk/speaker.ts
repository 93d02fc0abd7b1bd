import { Problem } from '../../base/texts';
import { Afplay } from './afplay';
import { Aplay } from './aplay';
import { type BeepingPlayer, type BeepListener, MixingAplay, TwoPlayers } from './beeping-players';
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

type PlayerKind = Exclude<TalkSettings['player'], 'auto'>;

function kindOf({ player }: TalkSettings, platform: NodeJS.Platform): PlayerKind {
  if (player !== 'auto') return player;
  if (platform === 'darwin') return 'afplay';
  return platform === 'win32' ? 'powershell' : 'aplay';
}

function startPlayer(settings: TalkSettings, platform: NodeJS.Platform): Player {
  const kind = kindOf(settings, platform);
  if (kind === 'none') return noPlayer;
  if (kind === 'afplay') return new Afplay();
  return kind === 'powershell' ? new PowerShellPlayer() : new Aplay(settings.device);
}

const NOBODY: BeepListener = { rate: () => 16_000, troubled: () => undefined };

/** The host's player, with its volume. */
export class Speaker implements Player {
  volume: Volume;
  private player: Player | BeepingPlayer;
  /** The call that is being played, and a change of player that waits for it. */
  private playing: Promise<unknown> = Promise.resolve();
  private changing: Promise<void> | undefined;
  private isClosed = false;

  /** `settings` is read again by `reconfigure`. */
  constructor(
    private readonly settings: TalkSettings,
    private readonly platform = process.platform,
    private readonly listener = NOBODY,
  ) {
    this.player = this.newPlayer();
    this.volume = this.newVolume();
  }

  get gain(): number {
    return this.volume.gain;
  }

  /** How beeps are played: mixed into the calls, beside them, or not at all. */
  get beeps(): 'mixed' | 'beside' | 'none' {
    if (this.settings.player === 'none') return 'none';
    return kindOf(this.settings, this.platform) === 'aplay' ? 'mixed' : 'beside';
  }

  play(sound: Clip, signal: AbortSignal): Promise<void> {
    if (this.changing) return this.changing.then(() => this.play(sound, signal));
    const playing = this.player.play(sound, signal);
    this.playing = playing.catch(() => undefined);
    return playing;
  }

  beep(sound: Clip): void {
    if ('beep' in this.player && !this.changing) this.player.beep(sound);
  }

  hush(): void {
    if ('hush' in this.player) this.player.hush();
  }

  /** Takes a new device, or the beep's setting, once the present call is over. The device is free for what is done `meanwhile`. */
  async reconfigure(meanwhile?: () => Promise<unknown>): Promise<void> {
    const change = async (earlier: Promise<void> | undefined): Promise<void> => {
      await earlier;
      await this.playing;
      await Promise.all([this.player.close?.(), this.volume.close()]);
      await meanwhile?.().catch(() => undefined);
      if (this.isClosed) return;
      this.player = this.newPlayer();
      this.volume = this.newVolume();
      await this.volume.set(this.settings.volume);
    };
    const changing = change(this.changing).finally(() => {
      if (this.changing === changing) this.changing = undefined;
    });
    this.changing = changing;
    await changing;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.changing;
    await Promise.all([this.player.close?.(), this.volume.close()]);
  }

  private newPlayer(): Player | BeepingPlayer {
    const { settings, platform, beeps } = this;
    if (!settings.beep || beeps === 'none') return startPlayer(settings, platform);
    if (beeps === 'mixed') return new MixingAplay(settings.device, this.listener);
    return new TwoPlayers(startPlayer(settings, platform), startPlayer(settings, platform));
  }

  private newVolume(): Volume {
    const { device, mixerControl: control } = this.settings;
    return new Volume(this.beeps === 'mixed' ? { device, control } : null);
  }
}
