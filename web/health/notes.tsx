import type { JSX } from 'preact';

/** A section that is there only while it has something to say. */
export function Notes({
  title,
  advice,
  lines,
}: {
  title: string;
  advice?: string;
  lines: string[];
}): JSX.Element | null {
  if (lines.length === 0) return null;
  return (
    <section>
      <h2>{title}</h2>
      {advice && <p class="dim">{advice}</p>}
      <ul class="notes">
        {lines.map((line) => (
          <li>{line}</li>
        ))}
      </ul>
    </section>
  );
}
