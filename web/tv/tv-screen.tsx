import type { ComponentChildren, JSX } from 'preact';
import { flagOf } from '../figures/flags';
import { emsOf } from '../figures/tv-layout';
import { Logo } from '../parts/logo';
import { usePage } from '../state/page';

interface Props {
  /** It stands before the title, and is cut short if there is no room for both. */
  className?: string;
  title: string;
  subtitle?: string;
  /** With none, the band shows the time of day. */
  reading?: { time: string; caption: string };
  flag?: ReturnType<typeof flagOf>;
  children: ComponentChildren;
}

/** One screenful: the club's band with a title, a clock and a flag, and below it what there is to show. */
export function TvScreen({ className = '', title, subtitle, reading, flag, children }: Props): JSX.Element {
  const { live } = usePage();
  const { time, caption } = reading?.time
    ? reading
    : { time: flag ? '' : live.health.date.local.slice(11, 16), caption: '' };
  return (
    <>
      <div class="band">
        <Logo />
        <div class="titles">
          <p>{[live.head.title, subtitle].filter(Boolean).join(' · ')}</p>
          <h1 class={emsOf(className + title) > 12 ? 'long' : undefined}>
            {className && <span class="yields">{className}</span>}
            <span>{className ? ` · ${title}` : title}</span>
          </h1>
        </div>
        <p class="tv-clock">
          <small>{caption}</small> {time}
        </p>
        {flag && <p class={`flag ${flag.colour}`}>{flag.word}</p>}
      </div>
      <div class="tv-body">{children}</div>
    </>
  );
}
