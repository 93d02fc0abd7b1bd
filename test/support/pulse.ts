import { spawn, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startProcess } from './bridge';
import { onCleanup, scratchFolder, setEnv } from './cleanup';
import { eventually } from './collector';

/** A PulseAudio of the test's own as ALSA's default: real-time playback, and a mixer with a `Master` control. */
export async function startPulse({ hasDefaultLatency = false } = {}) {
  const folder = scratchFolder();
  const server = `unix:${folder}/s`;
  const modules = [
    `module-native-protocol-unix socket=${folder}/s auth-anonymous=1`,
    `module-null-sink ${hasDefaultLatency ? '' : 'norewinds=1 '}rate=16000 channels=1 format=s16le`,
  ];
  const args = [
    '-n',
    '--daemonize=no',
    '--exit-idle-time=-1',
    '--use-pid-file=no',
    ...modules.flatMap((module) => ['-L', module]),
  ];
  await startProcess('pulseaudio', args, null, {
    env: { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder },
  });
  const config = join(folder, 'alsa.conf');
  writeFileSync(config, ['pcm', 'ctl'].map((kind) => `${kind}.!default { type pulse; server "${server}" }\n`).join(''));
  setEnv('ALSA_CONFIG_PATH', config);
  const mixer = () => spawnSync('amixer', ['-M', 'sget', 'Master'], { encoding: 'utf8' }).stdout;
  await eventually(() => mixer().includes('%'));
  return { server, mixer };
}

/** A stream of what that PulseAudio plays, as it plays it. */
export function recordPulse(server: string, latencyMs: number) {
  const format = ['--format=s16le', '--rate=16000', '--channels=1'];
  const parec = spawn('parec', ['-s', server, '-d', 'null.monitor', ...format, `--latency-msec=${latencyMs}`]);
  onCleanup(() => void parec.kill());
  return parec.stdout;
}
