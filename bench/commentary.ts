import { fakeClock } from '../test/support/cleanup';
import { commentateAnHour } from '../test/support/commentary';
import { report } from './rig';

export async function commentary(): Promise<void> {
  const clock = fakeClock();
  for (const [cars, spreadMs] of [
    [1, 23_000],
    [5, 23_000],
    [10, 23_000],
    [20, 23_000],
    [10, 3000],
  ]) {
    const hours = [];
    for (let seed = 1; seed <= 10; seed++) {
      const { laps, spoken, longestUnheard } = await commentateAnHour(clock, { cars, spreadMs, seed });
      hours.push({ share: spoken.length / laps.length, longestUnheard });
    }
    const percent = Math.round((100 * hours.reduce((sum, { share }) => sum + share, 0)) / hours.length);
    report(
      `Laps spoken with ${cars} cars that set off within ${spreadMs / 1000} s`,
      `${percent} %, at most ${Math.max(...hours.map((hour) => hour.longestUnheard))} in a row unheard`,
    );
  }
}
