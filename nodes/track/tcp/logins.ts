import { isSamePassword } from '../../base/access';
import { RecentMap } from '../../base/recent-map';

const MAX_FAILURES = 3;
export const LOCK_SECONDS = 60;
const MAX_ADDRESSES = 1000;

/** Counts failed logins by address, so that connecting again gives no more guesses. */
export class Logins {
  private readonly failures = new RecentMap<string, { count: number; atMs: number }>(MAX_ADDRESSES);

  constructor(
    private readonly password: string,
    private readonly maxFailures = MAX_FAILURES,
  ) {}

  attempt(address: string, typed: string): 'accepted' | 'wrong' | 'locked' | 'no-password' {
    if (this.password === '') return 'no-password';
    const atMs = performance.now();
    const earlier = this.failures.get(address);
    const count = earlier && atMs - earlier.atMs < LOCK_SECONDS * 1000 ? earlier.count : 0;
    if (count >= this.maxFailures) return 'locked';
    if (isSamePassword(typed, this.password)) {
      this.failures.delete(address);
      return 'accepted';
    }
    this.failures.set(address, { count: count + 1, atMs });
    return count + 1 >= this.maxFailures ? 'locked' : 'wrong';
  }
}
