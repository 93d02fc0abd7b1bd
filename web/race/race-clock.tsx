import type { JSX } from 'preact';
import { flagOf, readingOf, type ShownRace } from '../figures/flags';
import { describeRules, raceTitle } from '../figures/race';
import { usePage } from '../state/page';

export function RaceClock({ race }: { race: ShownRace }): JSX.Element {
  const { t, live } = usePage();
  const { time, caption } = readingOf(race, live.race.seconds ?? 0, t);
  const { colour, word } = flagOf(race, t);
  return (
    <div class="race-clock card">
      <div>
        <span class={`flag ${colour}`}>{word}</span>
        <h2>{raceTitle(race, t)}</h2>
        <small>{describeRules(race, t)}</small>
      </div>
      {time && (
        <p>
          <b>{time}</b>
          <small>{caption}</small>
        </p>
      )}
    </div>
  );
}
