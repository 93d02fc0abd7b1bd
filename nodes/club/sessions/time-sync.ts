import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';

const TIMEOUT_MS = 5000;

/** Whether systemd says that the host's clock follows a time server. False where it cannot be told. */
export function isHostSynchronised(): Promise<boolean> {
  if (!existsSync('/run/systemd/system')) return Promise.resolve(false);
  if (existsSync('/run/systemd/timesync/synchronized')) return Promise.resolve(true);
  // chrony and ntpd leave no such file.
  return new Promise((resolve) =>
    execFile('timedatectl', ['show', '--value', '-p', 'NTPSynchronized'], { timeout: TIMEOUT_MS }, (_, answer) =>
      resolve(answer.trim() === 'yes'),
    ),
  );
}
