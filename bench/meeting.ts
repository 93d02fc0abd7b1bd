import { openMeeting } from '../test/support/meeting';
import { laps } from '../test/support/races';
import { median, reportRatio } from './rig';

/** Milliseconds for a meeting's whole report, after each of many corrections to its first race. All four rounds have been run. */
async function standingsCosts(classes: number): Promise<number[]> {
  const meeting = openMeeting();
  for (let number = 0; number < classes; number++) {
    const entries = Array.from({ length: 30 }, (_, car) => String(1000 + 30 * number + car));
    await meeting.give({
      command: 'meeting',
      action: 'plan',
      class: `Class ${number}`,
      options: { start: 'gate', first: 'line' },
      entries,
    });
  }
  for (let race = 0; race < 12 * classes; race++) {
    await meeting.command('next');
    meeting.drive((car) => laps(1, 20 + ((car * 7919 + race * 31) % 997) / 500, 15));
  }
  const costs = [];
  for (let round = 0; round < 60; round++) {
    // The correction is put straight into the race, so that the time of the disk is left out.
    const race = await meeting.control.files.read(1);
    race.supersede();
    const startMs = performance.now();
    meeting.office.results.record(race, {
      amend: { number: round + 1, kind: 'seconds', transponder: '1000', value: 1 },
    });
    await meeting.report();
    costs.push(performance.now() - startMs);
  }
  return costs.slice(20);
}

export async function meeting(): Promise<void> {
  const large = await standingsCosts(10);
  const small = await standingsCosts(1);
  reportRatio(
    "A meeting's standings after a correction, with 300 entries against 30",
    median(large),
    median(small),
    'ms',
  );
}
