import { readText } from '../../base/names';
import { raceName } from '../../base/race-label';
import { readField, whole } from '../../base/settings';
import { Problem, text, type Text } from '../../base/texts';
import type { MeetingAction } from '../../contract/meeting';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import { withWarning } from '../race/commands';
import { Director } from './running/director';
import { Draft, type Proposal } from './planning/draft';
import { plan, repeat } from './planning/class-plans';
import { enter, withdraw } from './planning/entering';
import { move, place } from './planning/moving';
import { Seeds } from './planning/seeds';
import { checkedIn } from './planning/check-in';
import { Meeting } from './recording/meeting';
import { reorder, rerun, setFinals, setRounds, skip } from './planning/rearranging';
import { earlierMeeting } from './results/report';

const MAX_GAP_SECONDS = 3600;

function runByItself({ decisions }: Meeting, seconds: number | null): Proposal {
  const gap = seconds === null ? null : readField('gap', whole(1, 1, MAX_GAP_SECONDS), seconds);
  const reply = gap === null ? text('did.manual') : text('did.auto', { gap });
  return { decisions: gap === decisions.gap ? [] : [{ kind: 'auto', gap }], reply, changed: ['gap'] };
}

function rename({ decisions }: Meeting, typed: string): Proposal {
  const name = readText(typed);
  const reply = name === '' ? text('did.unnameMeeting') : text('did.nameMeeting', { name });
  return { decisions: name === decisions.name ? [] : [{ kind: 'name', name }], reply, changed: ['name'] };
}

export function meetingCommands(director: Director): CommandHandlers {
  const { control, gapTimer, turns, files, results, trackside } = director;

  const next = (draft: Draft, seen: string | undefined): Outcome => {
    const { next: race, run } = draft.programme;
    const started = run.find(({ key }) => key === seen);
    if (started) return { reply: text('meeting.startedAlready', { race: raceName(draft.labelOf(started)) }) };
    if (control.isRaceOn) throw new Problem('race.running');
    if (!race) throw new Problem('meeting.noRaceLeft');
    if (seen !== undefined && seen !== race.key) throw new Problem('meeting.orderChanged');
    director.start(draft, race);
    const reply = withWarning(text('did.next', { race: raceName(draft.labelOf(race)) }), trackside);
    return { reply, changed: [`race ${control.race?.id}`] };
  };

  const wait = (seconds: number): Outcome => {
    if (gapTimer.secondsLeft === null) throw new Problem('meeting.noGap');
    readField('seconds', whole(1, 1, MAX_GAP_SECONDS - gapTimer.secondsLeft), seconds);
    gapTimer.lengthen(seconds);
    const reply = text('did.wait', { seconds });
    const { race } = control;
    const undo = (): Promise<Text> => {
      if (race !== control.race || (gapTimer.secondsLeft ?? 0) <= seconds)
        return Promise.reject(new Problem('undo.overtaken'));
      gapTimer.lengthen(-seconds);
      return Promise.resolve(reply);
    };
    return { reply, changed: ['gap'], undo };
  };

  const end = ({ programme: { meeting, run } }: Draft): Proposal => {
    if (run.some(({ state }) => state === 'running')) throw new Problem('race.running');
    return {
      decisions: [{ kind: 'end' }],
      reply: text('did.endMeeting', { id: meeting.id }),
      changed: [`meeting ${meeting.id}`],
    };
  };

  const store = async ({ decisions, reply, changed }: Proposal, own: Meeting | undefined): Promise<Outcome> => {
    const [first] = decisions;
    if (!first) return { reply };
    const { meeting, number } = director.edit(own, decisions);
    if (first.kind === 'auto') gapTimer.reset();
    if (first.kind === 'end') director.emit({ event: 'meeting-ended' });
    await results.store(meeting);
    const undo = (): Promise<Text> =>
      turns.run(async () => {
        await director.undo(meeting.id, number);
        director.listener.changed();
        await files.writer.storedSoon();
        return reply;
      });
    return { reply, changed: changed?.map((thing) => `meeting ${meeting.id}: ${thing}`), undo };
  };

  const reopen = (): Promise<Outcome> => {
    const { last } = files;
    if (!last) throw new Problem('meeting.none');
    const reply = text('did.reopenMeeting', { id: last.id });
    return store(
      { decisions: director.running ? [] : [{ kind: 'reopen' }], reply, changed: [`meeting ${last.id}`] },
      last,
    );
  };

  const accept = async (id = files.last?.id): Promise<Outcome> => {
    const meeting = id === undefined ? undefined : files.open(id);
    if (!meeting) throw new Problem('http.noSuchMeeting');
    await results.programmeOf(meeting);
    const reply = text('did.acceptMeeting', { id: meeting.id });
    if (results.damageOf(meeting) !== 'open') return { reply };
    const before = meeting.acceptedDamage;
    files.append(meeting, { acceptedDamage: results.damagedLinesOf(meeting) });
    await results.store(meeting);
    const undo = async (): Promise<Text> => {
      files.append(files.open(meeting.id) ?? meeting, { acceptedDamage: before });
      director.review();
      await files.writer.storedSoon();
      return reply;
    };
    return { reply, changed: [`damage of meeting ${meeting.id}`], undo };
  };

  const carryOut = async (wanted: MeetingAction): Promise<Outcome> => {
    if (wanted.action === 'accept') return accept(wanted.meeting);
    if (wanted.action === 'next') await trackside.receptionSettled();
    const canBeginOne = ['plan', 'repeat', 'enter', 'name'].includes(wanted.action);
    const mayEnter = ['plan', 'repeat', 'enter', 'withdraw'].includes(wanted.action);
    const cars = mayEnter ? await checkedIn(trackside) : [];
    const isAllRun = director.programme?.isAllRun === true;
    const draft = await director.draft(
      ['plan', 'repeat'].includes(wanted.action) || (wanted.action === 'enter' && isAllRun),
    );
    const { programme } = draft;
    const { meeting } = programme;
    const own = meeting.edits.length > 0 ? meeting : undefined;
    const keep = (proposal: Proposal): Promise<Outcome> => store(proposal, own);
    if (wanted.action === 'reopen') return reopen();
    const over = director.running ? undefined : files.last;
    if (over && wanted.action === 'place')
      return store(place(new Draft(await results.programmeOf(over), trackside), wanted), over);
    // A name that is given on another day is meant for the meeting that is about to be planned.
    const isOfToday = over?.local.slice(0, 10) === trackside.local().slice(0, 10);
    if (over && isOfToday && wanted.action === 'name') return store(rename(over, wanted.name), over);
    if (!canBeginOne && !director.running) {
      if (wanted.action === 'end' && files.last) return { reply: text('did.endMeeting', { id: files.last.id }) };
      throw new Problem('meeting.none');
    }
    const earlier = mayEnter ? earlierMeeting(director, own) : undefined;
    const lastTime = earlier && (await results.programmeOf(earlier));
    const seeds = new Seeds(trackside, cars, lastTime);
    switch (wanted.action) {
      case 'name':
        return keep(rename(meeting, wanted.name));
      case 'place':
        return keep(place(draft, wanted));
      case 'plan':
        return keep(plan(draft, wanted, seeds, control.settings));
      case 'repeat':
        return keep(repeat(draft, wanted, lastTime, seeds));
      case 'enter':
        return keep(enter(draft, wanted, seeds));
      case 'withdraw':
        return keep(withdraw(draft, wanted, seeds));
      case 'move':
        return keep(move(draft, wanted));
      case 'rounds':
        return keep(setRounds(draft, wanted));
      case 'finals':
        return keep(setFinals(draft, wanted));
      case 'skip':
        return keep(skip(draft, wanted.race));
      case 'rerun':
        return keep(rerun(draft, wanted.race));
      case 'order':
        return keep(reorder(draft, wanted));
      case 'auto':
        return keep(runByItself(meeting, wanted.gap));
      case 'hold':
        return keep({
          decisions: meeting.decisions.isHeld ? [] : [{ kind: 'hold' }],
          reply: text('did.hold'),
          changed: ['gap'],
        });
      case 'go':
        return keep({ decisions: [{ kind: 'go' }], reply: text('did.go'), changed: ['gap'] });
      case 'end':
        return keep(end(draft));
      case 'next':
        return next(draft, wanted.race);
      case 'wait':
        return wait(wanted.seconds);
      case 'call':
        if (!programme.next) throw new Problem('meeting.noRaceLeft');
        director.call(programme, programme.next);
        return { reply: text('did.call', { race: raceName(draft.labelOf(programme.next)) }) };
    }
  };

  return {
    meeting: (wanted) =>
      turns.run(async () => {
        const outcome = await carryOut(wanted);
        director.review();
        director.listener.changed();
        await files.writer.storedSoon();
        return outcome;
      }),
  };
}
