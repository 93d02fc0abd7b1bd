import { readText } from '../../base/names';
import { decimal, readField, whole } from '../../base/settings';
import { driverText, Problem, text, type Text } from '../../base/texts';
import type { Assignment } from '../../contract/drivers';
import type { SeasonAction, SeasonOptions, SeasonPlan } from '../../contract/season';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { Trackside } from '../trackside';
import { standingScores } from './outcomes';
import { isOfMeeting } from './rounds';
import { type Season, type SeasonDecision, USUAL_PLAN } from './season';
import { MAX_ROUNDS, type Secretary } from './secretary';

const MAX_POINTS = 10_000;
const MAX_SCALE = 200;
const MAX_EDITS = 20_000;

type Wanted<Action> = SeasonAction & { action: Action };

/** What a command would do. It has no decision if all is so already. */
interface Proposal {
  decision: SeasonDecision | undefined;
  reply: Text;
  /** A name for the thing that it changes. */
  thing: string;
}

const readPoints = (name: string, points: number): number => readField(name, decimal(0, 0, MAX_POINTS), points);

function readPlan(options: SeasonOptions, earlier: SeasonPlan): SeasonPlan {
  const {
    points = earlier.points,
    qualifying = earlier.qualifying,
    count = earlier.count,
    ties = earlier.ties,
  } = options;
  if (points.length === 0 || Math.max(points.length, qualifying.length) > MAX_SCALE)
    throw new Problem('season.scaleLength', { max: MAX_SCALE });
  return {
    points: points.map((each) => readPoints('points', each)),
    qualifying: qualifying.map((each) => readPoints('qualifying', each)),
    count: count === null ? null : readField('count', whole(1, 1, MAX_ROUNDS), count),
    ties,
  };
}

function plan(season: Season | undefined, options: SeasonOptions): Proposal {
  const name = readText(options.name ?? season?.name ?? '');
  if (name === '') throw new Problem('season.noName');
  const newPlan = readPlan(options, season?.plan ?? USUAL_PLAN);
  const isSame = name === season?.name && JSON.stringify(newPlan) === JSON.stringify(season.plan);
  const reply = text(season ? 'did.planSeason' : 'did.startSeason', { name });
  return { decision: isSame ? undefined : { kind: 'plan', name, plan: newPlan }, reply, thing: 'plan' };
}

async function addOrRemove(
  secretary: Secretary,
  season: Season,
  { action, meeting }: Wanted<'add' | 'remove'>,
): Promise<Proposal> {
  const meetings = await secretary.archive.list();
  const rounds = await secretary.roundsOf(season);
  const round = rounds.findIndex((each) => each.meeting === meeting) + 1;
  const listed = meetings.find(({ id }) => id === meeting);
  if (round === 0 && !listed) throw new Problem('season.noSuchMeeting', { meeting });
  if (action === 'add' && round > 0) throw new Problem('season.addedAlready', { meeting, round });
  if (action === 'remove' && round === 0) throw new Problem('season.noRound', { meeting });
  if (action === 'add' && rounds.length >= MAX_ROUNDS) throw new Problem('season.tooManyRounds', { max: MAX_ROUNDS });
  const called = listed?.name || listed?.local || meeting;
  const reply = text(action === 'add' ? 'did.addRound' : 'did.removeRound', { meeting: called, name: season.name });
  return { decision: { kind: action, meeting }, reply, thing: `meeting ${meeting}` };
}

/** The class that points with none are for: the one that the driver has raced in this season, or else is entered in. */
async function classMeant(secretary: Secretary, season: Season, who: Assignment): Promise<string> {
  const { names, archive } = secretary;
  const person = names.personOf(who);
  const raced = new Set<string>();
  for (const { meeting } of await secretary.roundsOf(season)) {
    const places = meeting === null ? undefined : await archive.placesOf(meeting);
    for (const { name, rows } of places?.classes ?? [])
      if (rows.some((row) => row.person === person)) raced.add(names.className(name));
  }
  const [only = '', other] = raced.size > 0 ? raced : names.classesOf(who.transponder);
  if (other !== undefined) throw new Problem('season.whichClass');
  return only;
}

async function score(
  secretary: Secretary,
  season: Season,
  wanted: Wanted<'score'>,
  session: string | undefined,
): Promise<Proposal> {
  const { names } = secretary;
  const { transponder, driverId, keep: isKept = false } = wanted;
  const number = readField('round', whole(1, 1, MAX_ROUNDS), wanted.round);
  const points = wanted.points === null ? null : readPoints('points', wanted.points);
  const holder = names.assignmentOf(transponder);
  // The desk may mean a driver whose transponder is somebody else's by now.
  const isHolder = driverId === undefined || driverId === holder.driverId;
  const who = isHolder ? holder : { transponder, driverId, anonymous: true };
  if (!isHolder && !names.entriesOf(driverId)) throw new Problem('season.noSuchDriver');
  const className = wanted.class === undefined ? await classMeant(secretary, season, who) : readText(wanted.class);

  const scores = standingScores(season.scores, names);
  const rounds = await secretary.allRoundsOf(season, scores);
  const keyOf = (index: number): string => rounds[index]?.key ?? `round ${season.lastEdit + 1}.${index + 1}`;
  const round = keyOf(number - 1);
  // Each score names the rounds before it, so that it keeps its place when another is undone.
  const earlier = Array.from({ length: number - 1 }, (_, index) => keyOf(index));
  const after = isOfMeeting(round) ? [] : earlier.slice(earlier.findLastIndex(isOfMeeting) + 1);
  const person = names.personOf(who, session);
  const before = scores.find(
    (each) => each.round === round && each.person === person && names.isSameClass(each.class, className),
  );
  const name = driverText(names.identify(who, session));
  const thing = `score ${round} ${person} ${className}`;
  const replaces = before?.edits ?? [];
  if (points === null) {
    const reply = text('did.unscore', { name, round: number });
    return { decision: before && { kind: 'unscore', replaces }, reply, thing };
  }
  const isSame = before?.points === points && before.isKept === isKept;
  return {
    decision: isSame
      ? undefined
      : { kind: 'score', round, after, who, session, class: className, points, isKept, replaces },
    reply: text('did.score', { name, points, round: number }),
    thing,
  };
}

/** A meeting that goes on would change the table after the end. */
async function end(secretary: Secretary, season: Season): Promise<Proposal> {
  const rounds = await secretary.roundsOf(season);
  const round = rounds.findIndex(({ meeting }) => meeting === secretary.archive.runningId) + 1;
  if (round > 0) throw new Problem('season.roundRunning', { round });
  return { decision: { kind: 'end' }, reply: text('did.endSeason', { name: season.name }), thing: 'end' };
}

export function seasonCommands(secretary: Secretary, trackside: Trackside): CommandHandlers {
  const { files, turns, archive } = secretary;

  const propose = (season: Season | undefined, wanted: SeasonAction): Proposal | Promise<Proposal> => {
    if (wanted.action === 'start' && season) throw new Problem('season.running', { name: season.name });
    if (wanted.action === 'start') return plan(undefined, wanted.options);
    if (!season) throw new Problem('season.none');
    if (wanted.action === 'end') return end(secretary, season);
    if (season.edits.length >= MAX_EDITS) throw new Problem('season.tooManyEdits', { max: MAX_EDITS });
    switch (wanted.action) {
      case 'plan':
        return plan(season, wanted.options);
      case 'score':
        return score(secretary, season, wanted, trackside.sessionFile);
      case 'add':
      case 'remove':
        return addOrRemove(secretary, season, wanted);
    }
  };

  const undo = async (id: number, edit: number): Promise<void> => {
    const season = files.last;
    const [first, second] = season?.edits ?? [];
    const isUnderOthers = first?.edit === edit && second !== undefined;
    const isAfterTheEnd = season?.hasEnded && season.edits.at(-1)?.edit !== edit;
    if (season?.id !== id || isUnderOthers || isAfterTheEnd) throw new Problem('undo.overtaken');
    files.append(season, { undo: edit });
    if (season.edits.length === 0) files.findLast();
    secretary.check();
    await files.writer.storedSoon();
  };

  const carryOut = async (wanted: SeasonAction): Promise<Outcome> => {
    await secretary.noteHowItStands();
    const { running } = secretary;
    const { decision, reply, thing } = await propose(running, wanted);
    if (!decision) return { reply };
    const edit = (running?.lastEdit ?? 0) + 1;
    const season = files.append(running, { edit, lastMeeting: archive.lastPlannedId, decision });
    // An ended season's table is stored before the reply, and a new season shows at once.
    if (decision.kind === 'end' || !running) await secretary.review();
    secretary.check();
    await files.writer.storedSoon();
    return {
      reply,
      changed: [`season ${season.id}: ${thing}`],
      undo: () => turns.run(() => undo(season.id, edit)).then(() => reply),
    };
  };

  return { season: (wanted) => turns.run(() => carryOut(wanted)) };
}
