import type { JSX } from 'preact';
import type { ListedDriver } from '../../nodes/contract/desk';
import { classesOf, isSameClass } from '../figures/ranking';
import { LANGUAGE_NAMES } from '../state/choices';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';
import { Action } from './action';
import { useDesk } from './desk';

const STEP = 10;

export function SpeakerScreen(): JSX.Element {
  const { t, live, language, freshness } = usePage();
  const { act } = useDesk();
  const known = useFetched<ListedDriver[]>('desk/drivers', freshness).value ?? [];
  const { speaker } = live.health;
  if (!speaker) return <p>{t('desk.noNode', { node: 'amb-talk' })}</p>;
  const { volume, enabled, classes, cause } = speaker;
  const setting = (
    command: string,
    value: string | number,
    before: string | number,
  ): { lines: string[]; undo: string[] } => ({
    lines: [`/${command} ${value}`],
    undo: [`/${command} ${before}`],
  });
  const isCalled = (name: string): boolean => classes.some((each) => isSameClass(each, name));
  const toggled = (name: string): string =>
    (isCalled(name) ? classes.filter((each) => !isSameClass(each, name)) : [...classes, name]).join();
  return (
    <>
      {cause && <p class="bad">⚠ {cause[language]}</p>}
      <div class="controls">
        <Action
          label={t('on')}
          isPressed={enabled}
          lines={['/enabletalk']}
          undo={enabled ? undefined : ['/disabletalk']}
        />
        <Action
          label={t('off')}
          isPressed={!enabled}
          lines={['/disabletalk']}
          undo={enabled ? ['/enabletalk'] : undefined}
        />
        <Action label={t('speaker.test')} lines={['/talk 23.05']} />
      </div>
      <h3>
        {t('speaker.volume')}: {volume} %
      </h3>
      <div class="row">
        <Action label={t('speaker.quieter')} {...setting('volume', Math.max(0, volume - STEP), volume)} />
        <input
          key={volume}
          type="range"
          step="5"
          aria-label={t('speaker.volume')}
          defaultValue={String(volume)}
          onChange={(event) => void act([`/volume ${event.currentTarget.value}`], [`/volume ${volume}`])}
        />
        <Action label={t('speaker.louder')} {...setting('volume', Math.min(100, volume + STEP), volume)} />
      </div>
      <h3>{t('language')}</h3>
      <div class="controls">
        {(['de', 'en', 'ja'] as const).map((code) => (
          <Action
            label={LANGUAGE_NAMES[code]}
            isPressed={speaker.language === code}
            {...setting('language', code, speaker.language)}
          />
        ))}
      </div>
      <h3>{t('speaker.classes')}</h3>
      <div class="controls">
        <Action
          label={t('allClasses')}
          isPressed={classes.length === 0}
          {...setting('callclasses', '', classes.join())}
        />
        {classesOf([...known, ...classes.map((name) => ({ class: name }))]).map((name) => (
          <Action label={name} isPressed={isCalled(name)} {...setting('callclasses', toggled(name), classes.join())} />
        ))}
      </div>
    </>
  );
}
