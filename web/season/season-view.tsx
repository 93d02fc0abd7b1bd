import type { JSX } from 'preact';
import type { SeasonRound } from '../../nodes/contract/season';
import { Downloads } from '../board/downloads';
import { roundState, roundTitle } from '../figures/season';
import { Empty } from '../parts/empty';
import { KeepHint } from '../parts/keep-hint';
import { SheetHead } from '../parts/sheet-head';
import { linkTo, queryOf } from '../state/address';
import { usePage } from '../state/page';
import { useSeason } from '../state/season';
import { SeasonTable } from './season-table';

/** Says which rounds may still change. */
export function OpenRounds({ rounds }: { rounds: SeasonRound[] }): JSX.Element {
  const { t } = usePage();
  return (
    <>
      {rounds
        .filter(({ state }) => state !== 'final')
        .map((round) => (
          <p class="bad">
            ⚠ {t('season.round', { number: round.round })}: {roundState(round, t)}
          </p>
        ))}
    </>
  );
}

export function SeasonView(): JSX.Element {
  const { t, format, parameters, language, live } = usePage();
  const fetched = useSeason(parameters.id);
  const report = fetched.value;
  if (!report?.id) return <Empty of={live.head.season || parameters.id ? fetched : undefined} text="season.noneYet" />;
  const id = String(report.id);
  const { name, state, plan, rounds, classes } = report;
  const counting = plan.count === null ? '' : t('season.bestCount', { count: plan.count });
  const listOf = (scale: number[]): string => scale.map((points) => format.number(points)).join(' · ');
  return (
    <article class="meeting">
      <SheetHead title={name} details={[t(state === 'ended' ? 'season.finalTable' : 'season.table'), counting]} />
      <OpenRounds rounds={rounds} />
      {report.isFull && <p class="bad">⚠ {t('season.full', { count: rounds.length })}</p>}
      {report.isDamaged && <p class="bad">⚠ {t(state === 'ended' ? 'season.keptAsStored' : 'season.damaged')}</p>}
      {classes.length === 0 && <p class="dim">{t('season.noPoints')}</p>}
      {classes.map((own) => (
        <section class="unsplit">
          {own.class && <h2>{own.class}</h2>}
          <SeasonTable rows={own.table} rounds={rounds} />
        </section>
      ))}
      <p class="legend">
        {t('season.scale', { points: listOf(plan.points) })}{' '}
        {plan.qualifying.length > 0 && t('season.bonus', { points: listOf(plan.qualifying) })} {t('season.legend')}
      </p>
      <div class="controls">
        <button onClick={() => print()}>{t('race.print')}</button>
        <a class="button" download href={`results.zip${queryOf({ id, language })}`}>
          ↓ {t('season.website')}
        </a>
        <Downloads route="season.csv" parameters={{ id, language }} />
      </div>
      <KeepHint />
      <ul class="notes">
        {rounds.map((round) => (
          <li>
            {round.meeting === null ? (
              roundTitle(round, format, t)
            ) : (
              <a class="touch" href={linkTo('meeting', { id: String(round.meeting) })}>
                {roundTitle(round, format, t)}
              </a>
            )}
          </li>
        ))}
      </ul>
    </article>
  );
}
