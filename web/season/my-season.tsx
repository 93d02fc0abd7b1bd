import type { JSX } from 'preact';
import { personKey } from '../../nodes/contract/names';
import { NOTHING } from '../figures/format';
import { linkTo } from '../state/address';
import { usePage } from '../state/page';
import { useSeason } from '../state/season';

/** One driver's standing, wins and places in each of their classes. `driver` is the key of their row. */
export function MySeason({ driver }: { driver: string }): JSX.Element {
  const { t, format } = usePage();
  const report = useSeason().value;
  const [person] = driver.split('\n');
  const cards = report?.classes.map(({ class: className, table }) => {
    const row = table.find((each) => personKey(each) === person);
    if (!row) return null;
    const figures = [
      [t('meeting.points'), format.number(row.points)],
      [t('season.wins'), row.wins],
      [t('season.places'), row.rounds.map(({ place }) => place ?? NOTHING).join(' · ')],
    ];
    return (
      <dl class="card my-races">
        <div>
          <dt>{[report.name, className].filter(Boolean).join(' · ')}</dt>
          <dd>
            <a class="touch" href={linkTo('season')}>
              {t('meeting.place', { place: row.place, count: table.length })}
            </a>
          </dd>
        </div>
        {figures.map(([name, value]) => (
          <div>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    );
  });
  return <>{cards}</>;
}
