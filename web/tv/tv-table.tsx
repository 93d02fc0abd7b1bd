import type { ComponentChildren, JSX, Ref } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Who } from '../../nodes/contract/laps';
import { nameOf } from '../figures/format';
import { columnsOf, type TypeSizes, typeSizes } from '../figures/tv-layout';
import { usePage } from '../state/page';
import { useFormerValue, useTicks } from '../state/ticks';
const PAGE_MS = 10_000;
const CROSSING_SHOWN_MS = 2500;
const MOVE_SHOWN_MS = 6000;
/** The place and a car number take this many ems. */
const EMS = { place: 2.6, number: 2.3 };

export interface TvRow extends Omit<Who, 'driverId'> {
  key: string;
  /** With none, it is the row's number in its class. */
  place?: string;
  /** It changes when the car crosses. */
  laps?: number;
  isWinner?: boolean;
  isOut?: boolean;
  figures: ComponentChildren[];
}

export interface TvHeading {
  text: string;
  ems: number;
  isStrong?: boolean;
}

interface Props {
  /** It stands over rows that have no class. */
  title?: string;
  rows: TvRow[];
  headings: TvHeading[];
  kind: 'board' | 'race' | 'grid' | 'ranking';
}

interface LineProps extends Pick<Props, 'headings'> {
  row: TvRow;
  place: number;
  hasNumbers: boolean;
  sizes: TypeSizes;
}

/** A crossing lights the line up, and an arrow shows a change of place. Neither needs motion. */
function Line({ row, place, headings, hasNumbers, sizes }: LineProps): JSX.Element {
  const { t } = usePage();
  const hasCrossed = useFormerValue(row.laps, CROSSING_SHOWN_MS) !== undefined;
  const formerPlace = useFormerValue(place, MOVE_SHOWN_MS) ?? place;
  const name = nameOf(row);
  const classes = [hasCrossed && 'crossed', row.isWinner && 'winner', row.isOut === false && 'resting'];
  return (
    <tr class={classes.filter(Boolean).join(' ')} style={{ height: `${sizes.linePx}px` }}>
      <td class="rank">
        {formerPlace > place && (
          <i class="good" role="img" aria-label={t('tv.up')}>
            ▲
          </i>
        )}
        {formerPlace < place && (
          <i class="bad" role="img" aria-label={t('tv.down')}>
            ▼
          </i>
        )}
        {row.place ?? place}
      </td>
      {hasNumbers && <td class="car">{row.carNumber && <span class="number">{row.carNumber}</span>}</td>}
      <td class="name">
        <bdi style={{ fontSize: `${sizes.scaleOf(name)}em` }}>{name}</bdi>
      </td>
      {row.figures.map((figure, index) => (
        <td class={headings[index]?.isStrong ? 'strong' : undefined}>{figure}</td>
      ))}
    </tr>
  );
}

function useSize(): [Ref<HTMLDivElement>, { width: number; height: number }] {
  const box = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: 0, height: 0 });
  // The table is drawn again often enough to notice a banner, or a screen that has been turned.
  useLayoutEffect(() => {
    const { clientWidth: width = 0, clientHeight: height = 0 } = box.current ?? {};
    if (width !== size.width || height !== size.height) setSize({ width, height });
  });
  return [box, size];
}

/** Makes rows fill the screen, in one column or two, and pages through them if they do not fit. */
export function TvTable({ rows, headings, kind, title }: Props): JSX.Element {
  const [box, { width, height }] = useSize();
  const columns = columnsOf(rows);
  const pages = Math.max(1, Math.ceil(columns.length / 2));
  const page = useTicks(PAGE_MS) % pages;
  const hasNumbers = rows.some(({ carNumber }) => carNumber);
  const figureEms = headings.reduce((sum, { ems }) => sum + ems, EMS.place + (hasNumbers ? EMS.number : 0) + 1);
  const column = { width: columns.length > 1 ? 0.49 * width : width, height };
  const sizes = typeSizes(column, columns, figureEms, rows.map(nameOf));
  const widthOf = (ems: number): JSX.CSSProperties => ({ width: `${ems * sizes.typePx}px` });
  return (
    <div class="tv-columns" ref={box} style={{ fontSize: `${sizes.typePx}px` }}>
      {columns.slice(2 * page, 2 * page + 2).map((blocks) => (
        <div style={{ width: `${column.width}px` }}>
          {blocks.map(({ className, from, rows: own }) => (
            <table class={kind}>
              <thead>
                <tr style={{ height: `${sizes.headingPx}px` }}>
                  <td style={widthOf(EMS.place)} />
                  {hasNumbers && <td style={widthOf(EMS.number)} />}
                  {className || title ? (
                    <th class="name" style={{ fontSize: `${sizes.headingTypePx}px` }}>
                      {className || title}
                    </th>
                  ) : (
                    <td class="name" />
                  )}
                  {headings.map(({ text, ems }) =>
                    text ? <th style={widthOf(ems)}>{text}</th> : <td style={widthOf(ems)} />,
                  )}
                </tr>
              </thead>
              <tbody>
                {own.map((row, index) => (
                  <Line
                    key={row.key}
                    row={row}
                    place={from + index}
                    headings={headings}
                    hasNumbers={hasNumbers}
                    sizes={sizes}
                  />
                ))}
              </tbody>
            </table>
          ))}
        </div>
      ))}
      {pages > 1 && (
        <p class="pages">
          {page + 1} / {pages}
        </p>
      )}
    </div>
  );
}
