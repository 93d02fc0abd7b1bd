/** Runs jobs one after another, in the order given. A job that fails does not hold up the next. */
export class SerialQueue {
  /** How many jobs are running or waiting. Whoever adds jobs keeps this within a bound. */
  length = 0;
  private lastJob: Promise<unknown> = Promise.resolve();

  run<T>(job: () => T | Promise<T>): Promise<T> {
    this.length++;
    const result = this.lastJob.then(job).finally(() => this.length--);
    this.lastJob = result.catch(() => undefined);
    return result;
  }

  /** Resolves when no job is left. */
  async idle(): Promise<void> {
    // More jobs can be added while this waits, also by the job that it is waiting for.
    while (this.length > 0) await this.lastJob;
  }
}
