import type { Competitor } from './run';

const MAX_LENGTH = 5;
const USUAL_DIGITS = 3;

type Numbered = Pick<Competitor, 'id' | 'transponder' | 'carNumber'>;

/** What a car without a number, or with another's, may go by: the end of its transponder, with more digits if need be. */
function* substitutes({ transponder }: Numbered): Generator<string> {
  const digits = transponder.replace(/\D/g, '');
  for (let length = USUAL_DIGITS; length <= MAX_LENGTH; length++) yield digits.slice(-length);
  for (let number = 1; ; number++) yield `X${number}`;
}

/**
 * Gives each competitor a car number that no other in the run has, by its id. An entry's own number goes before any
 * substitute, and otherwise a car keeps the number that it has.
 */
export function carNumbersOf(competitors: Numbered[], before: Map<string, string>): Map<string, string> {
  const numbers = new Map<string, string>();
  const taken = new Set(['']);
  const give = ({ id }: Numbered, number = ''): void => {
    if (numbers.has(id) || taken.has(number)) return;
    numbers.set(id, number);
    taken.add(number);
  };
  const ownOf = ({ carNumber }: Numbered): string =>
    (carNumber ?? '')
      .normalize('NFKC')
      .replace(/[^a-z\d]/gi, '')
      .slice(0, MAX_LENGTH);

  for (const each of competitors) if (before.get(each.id) === ownOf(each)) give(each, ownOf(each));
  for (const each of competitors) give(each, ownOf(each));
  for (const each of competitors) give(each, before.get(each.id));
  for (const each of competitors) {
    for (const number of substitutes(each)) {
      if (numbers.has(each.id)) break;
      give(each, number);
    }
  }
  return numbers;
}
