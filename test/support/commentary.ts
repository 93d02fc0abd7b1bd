import { seededRandom } from '../../cli/simulator/random';
import { readFields } from '../../nodes/base/settings';
import { Announcer } from '../../nodes/outputs/talk/announcer';
import { durationMs } from '../../nodes/outputs/talk/clip';
import { Composer } from '../../nodes/outputs/talk/composer';
import { readLapCall } from '../../nodes/outputs/talk/lap-call';
import { talkFields } from '../../nodes/outputs/talk/settings';
import { Speaker } from '../../nodes/outputs/talk/speaker';
import { Voice } from '../../nodes/outputs/talk/voice';

/** An announcer with the real clips and no player. With `named`, each name is as long as the clip of "77". */
export function startAnnouncer(config = {}, { named = false } = {}) {
  const settings = readFields(talkFields, { player: 'none', ...config });
  const voice = new Voice(settings.language, settings.mediaDir, assertNever);
  const composer = new Composer(voice, settings, { find: () => (named ? voice.word('77') : undefined), prepare() {} });
  const [reports, calls] = [[], []];
  const announcer = new Announcer(settings, composer, new Speaker(settings), {
    sound: (sound) => calls.push({ startMs: performance.now(), endMs: performance.now() + durationMs(sound), sound }),
    report: (report) => reports.push(report),
    failed: assertNever,
  });
  const lap = (transponder, fields = {}, extras = {}, heldMs = 0) =>
    announcer.addLap(readLapCall({ transponder, lapTimeMs: 23_059, ...fields }, extras, heldMs));
  return { announcer, reports, calls, lap };
}

function assertNever(problem) {
  throw problem;
}

/** An hour of cars on laps of about 23 s, who all set off within `spreadMs`, with their records marked. */
export async function commentateAnHour(clock, { cars, spreadMs = 23_000, seed = 1, named = true, ...config }) {
  const random = seededRandom(seed);
  const laps = Array.from({ length: cars }, (_, car) => {
    const [paceMs, crossings] = [22_500 + random() * 1000, []];
    for (let atMs = random() * spreadMs; atMs < 3_600_000;) {
      const lapTimeMs = Math.round(paceMs + (random() - 0.5) * 1000);
      crossings.push({
        transponder: String(2_000_000 + car * 70_123),
        lapTimeMs,
        atMs: Math.round((atMs += lapTimeMs)),
      });
    }
    return crossings;
  })
    .flat()
    .sort((a, b) => a.atMs - b.atMs);

  const { lap, reports, calls } = startAnnouncer(config, { named });
  const [bests, startMs] = [{ track: undefined }, performance.now()];
  for (const [index, crossing] of laps.entries()) {
    const { transponder, lapTimeMs } = Object.assign(crossing, { atMs: crossing.atMs + startMs, id: String(index) });
    await clock.tickAsync(crossing.atMs - performance.now());
    const best = lapTimeMs < bests.track ? 'track' : lapTimeMs < bests[transponder] ? 'personal' : null;
    for (const key of ['track', transponder]) bests[key] = Math.min(bests[key] ?? Infinity, lapTimeMs);
    lap(transponder, { id: crossing.id, lapTimeMs, best, driver: 'Name' });
  }
  await clock.tickAsync(20_000);

  const spoken = reports.filter(({ outcome }) => outcome === 'spoken');
  const heard = new Set(spoken.map(({ id }) => id));
  const unheard = {};
  const longestUnheard = Math.max(
    ...laps.map(({ id, transponder }) => (unheard[transponder] = heard.has(id) ? 0 : (unheard[transponder] ?? 0) + 1)),
  );
  return { laps, reports, spoken, calls, longestUnheard };
}
