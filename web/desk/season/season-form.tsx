import type { JSX } from 'preact';
import type { Order } from '../../../nodes/contract/commands';
import type { SeasonAction, SeasonOptions, SeasonPlan, SeasonReport } from '../../../nodes/contract/season';
import { readScale } from '../../figures/season';
import { Choice } from '../../parts/choice';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Field } from '../field';
import { Form } from '../form';
import { ClashNote, useTyped } from '../typed';

const PRESETS = {
  hundred: { points: '100', qualifying: '1' },
  top10: { points: '25, 18, 15, 12, 10, 8, 6, 4, 2, 1', qualifying: '' },
};

export const seasonOrders = (action: SeasonAction): Order[] => [{ command: 'season', ...action }];

/** Starts a season, or changes the running one. Of that one it sends only what was typed. */
export function SeasonForm({ season }: { season: SeasonReport | undefined }): JSX.Element {
  const { t } = usePage();
  const plan = season?.plan;
  const fields = {
    name: useTyped(season?.name ?? ''),
    points: useTyped(plan?.points.join(', ') ?? PRESETS.hundred.points),
    qualifying: useTyped(plan?.qualifying.join(', ') ?? PRESETS.hundred.qualifying),
    count: useTyped(String(plan?.count ?? '')),
    ties: useTyped(plan?.ties ?? 'wins'),
  };
  const names = Object.keys(fields) as (keyof typeof fields)[];
  const counts = readScale(fields.count.value);
  const all: SeasonOptions = {
    name: fields.name.value,
    points: readScale(fields.points.value),
    qualifying: readScale(fields.qualifying.value),
    count: counts && counts.length <= 1 ? (counts[0] ?? null) : undefined,
    ties: fields.ties.value as SeasonPlan['ties'],
  };
  const isReadable = names.every((name) => all[name] !== undefined);
  const rises = all.points?.some((points, index, scale) => points > (scale[index - 1] ?? points));
  const sent = names.filter((name) => !season || fields[name].changed !== undefined);
  const options = sent.reduce<SeasonOptions>((so, name) => ({ ...so, [name]: all[name] }), {});
  const field = (name: 'name' | 'points' | 'qualifying' | 'count'): JSX.Element => (
    <>
      <Field
        kind={name === 'count' ? 'number' : 'text'}
        label={t(`scale.${name}`)}
        value={fields[name].value}
        onType={fields[name].type}
        maxLength={name === 'name' ? undefined : 1000}
      />
      <ClashNote label={t(`scale.${name}`)} saved={fields[name].clash} />
    </>
  );
  return (
    <Form>
      {field('name')}
      <ul class="choices">
        {(['hundred', 'top10'] as const).map((preset) => {
          const { points, qualifying } = PRESETS[preset];
          const take = (): void => {
            fields.points.type(points);
            fields.qualifying.type(qualifying);
          };
          return (
            <li>
              <button
                aria-pressed={points === fields.points.value && qualifying === fields.qualifying.value}
                onClick={take}
              >
                {t(`scale.${preset}`)}
              </button>
            </li>
          );
        })}
      </ul>
      {field('points')}
      <p class="dim">{t('scale.hint')}</p>
      {rises && <p class="bad">⚠ {t('scale.rises')}</p>}
      {field('qualifying')}
      {field('count')}
      <Choice
        label={t('scale.ties')}
        options={[
          ['wins', t('scale.byWins')],
          ['shared', t('scale.shared')],
        ]}
        value={fields.ties.value}
        onPick={fields.ties.type}
      />
      {!isReadable && <p class="bad">⚠ {t('scale.unreadable')}</p>}
      <Action
        isPrimary={!season}
        isDefault
        label={t(season ? 'scale.change' : 'scale.start')}
        isOff={!isReadable || sent.length === 0}
        orders={seasonOrders({ action: season ? 'plan' : 'start', options })}
        onDone={() => names.forEach((name) => fields[name].reset())}
      />
    </Form>
  );
}
