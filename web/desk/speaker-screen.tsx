import type { JSX } from 'preact';
import type { Order } from '../../nodes/contract/commands';
import type { SoundDevice } from '../../nodes/contract/desk';
import { classesOf, isSameClass } from '../figures/ranking';
import { Choice } from '../parts/choice';
import { LANGUAGE_NAMES } from '../state/choices';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';
import { Action } from './action';
import { useDesk, useDrivers } from './desk';

const STEP = 10;

export function SpeakerScreen(): JSX.Element {
  const { t, live, language, choices } = usePage();
  const { act } = useDesk();
  const known = useDrivers()?.classes ?? [];
  const devices = useFetched<SoundDevice[]>('desk/devices', '', choices.token).value ?? [];
  const { speaker } = live.health;
  if (!speaker) return <p>{t('desk.noNode', { node: 'amb-talk' })}</p>;
  const { volume, enabled, beep, device, classes, cause } = speaker;
  const others = devices
    .filter(({ name }) => name !== 'default')
    .map(({ name, description }) => [name, description ? `${description} (${name})` : name] as const);
  const isUnplugged = device !== '' && !devices.some(({ name }) => name === device);
  const outputs = [
    ['default', t('speaker.usualDevice')] as const,
    ...others,
    ...(isUnplugged ? [[device, device] as const] : []),
  ];
  const setVolume = (percent: number): Order[] => [{ command: 'volume', percent }];
  const isCalled = (name: string): boolean => classes.some((each) => isSameClass(each, name));
  const toggled = (name: string): string[] =>
    isCalled(name) ? classes.filter((each) => !isSameClass(each, name)) : [...classes, name];
  return (
    <>
      {cause && <p class="bad">⚠ {cause[language]}</p>}
      <Choice
        label={t('speaker.device')}
        options={outputs}
        value={device || 'default'}
        onPick={(name) => void act([{ command: 'device', name }])}
      />
      <Action label={t('speaker.test')} orders={[{ command: 'talk', timeMs: 23_050 }]} />
      <h3>{t('speaker.readOut')}</h3>
      <div class="controls">
        <Action label={t('on')} isPressed={enabled} orders={[{ command: 'enabletalk' }]} />
        <Action label={t('off')} isPressed={!enabled} orders={[{ command: 'disabletalk' }]} />
      </div>
      <h3>{t('speaker.beep')}</h3>
      <div class="controls">
        <Action label={t('speaker.beepOn')} isPressed={beep} orders={[{ command: 'beep', isOn: true }]} />
        <Action label={t('speaker.beepOff')} isPressed={!beep} orders={[{ command: 'beep', isOn: false }]} />
      </div>
      <h3>
        {t('speaker.volume')}: {volume} %
      </h3>
      <div class="row">
        <Action label={t('speaker.quieter')} orders={setVolume(Math.max(0, volume - STEP))} />
        <input
          key={volume}
          type="range"
          step="5"
          aria-label={t('speaker.volume')}
          defaultValue={String(volume)}
          onChange={(event) => void act(setVolume(Number(event.currentTarget.value)))}
        />
        <Action label={t('speaker.louder')} orders={setVolume(Math.min(100, volume + STEP))} />
      </div>
      <h3>{t('language')}</h3>
      <div class="controls">
        {(['de', 'en', 'ja'] as const).map((code) => (
          <Action
            label={LANGUAGE_NAMES[code]}
            isPressed={speaker.language === code}
            orders={[{ command: 'language', language: code }]}
          />
        ))}
      </div>
      <h3>{t('speaker.classes')}</h3>
      <div class="controls">
        <Action
          label={t('allClasses')}
          isPressed={classes.length === 0}
          orders={[{ command: 'callclasses', classes: [] }]}
        />
        {classesOf([...known, ...classes].map((name) => ({ class: name }))).map((name) => (
          <Action
            label={name}
            isPressed={isCalled(name)}
            orders={[{ command: 'callclasses', classes: toggled(name) }]}
          />
        ))}
      </div>
    </>
  );
}
