import type { JSX } from 'preact';

export type Tile = [label: string, value: string | number, state?: 'good' | 'bad' | undefined];

export function Tiles({ tiles }: { tiles: (Tile | false | null)[] }): JSX.Element {
  return (
    <dl class="tiles">
      {tiles.map((tile) => {
        if (!tile) return null;
        const [label, value, state] = tile;
        return (
          <div class={state}>
            <dt>{label}</dt>
            <dd>
              {state && (state === 'good' ? '✓ ' : '⚠ ')}
              {value}
            </dd>
          </div>
        );
      })}
    </dl>
  );
}
