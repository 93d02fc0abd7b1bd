import { raceName } from '../../base/race-label';
import { readField, whole } from '../../base/settings';
import { Problem, text, type Text } from '../../base/texts';
import type { MeetingAction } from '../../contract/meeting';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import { withWarning } from '../race/commands';
import { Director } from './running/director';
import { Draft, type Proposal } from './planning/draft';
import { enter, plan, repeat, withdraw } from './planning/entering';
import { Meeting } from './recording/meeting';
import { move, reorder, rerun, setFinals, setRounds, skip } from './planning/rearranging';
import { earlierMeeting } from './results/report';

const MAX_GAP_SECONDS = 3600;

function runByItself({ decisions }: Meeting, seconds: number | null): Proposal {
  const gap = seconds === null ? null : readField('gap', whole(1, 1, MAX_GAP_SECONDS), seconds);
  const reply = gap === null ? text('did.manual') : text('did.auto', { gap });
  return { change: gap === decisions.gap ? undefined : { gap, isHeld: false }, reply, changed: ['gap'] };
}

export function meetingCommands(director: Director): CommandHandlers {
  const { control, gapTimer, turns } = director;

  const next = (draft: Draft, seen: string | undefined): Outcome => {
    const { next: race, run } = draft.programme;
    const started = run.find(({ key }) => key === seen);
    if (started) return { reply: text('meeting.startedAlready', { race: raceName(draft.labelOf(started)) }) };
    if (director.isRaceOn) throw new Problem('race.running');
    if (!race) throw new Problem('meeting.noRaceLeft');
    if (seen !== undefined && seen !== race.key) throw new Problem('meeting.orderChanged');
    director.start(draft, race);
    const reply = withWarning(text('did.next', { race: raceName(draft.labelOf(race)) }), control.paddock.reception);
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
      change: { hasEnded: true },
      reply: text('did.endMeeting', { id: meeting.id }),
      changed: [`meeting ${meeting.id}`],
    };
  };

  const store = ({ change, reply, changed }: Proposal): Outcome => {
    if (!change) return { reply };
    const { meeting, number } = director.edit(change);
    if (change.gap !== undefined) gapTimer.reset();
    if (change.hasEnded) director.emit({ event: 'meeting-ended' });
    const undo = (): Promise<Text> =>
      turns.run(async () => {
        director.undo(meeting, number);
        await control.writer.storedSoon();
        return reply;
      });
    return { reply, changed: changed?.map((thing) => `meeting ${meeting.id}: ${thing}`), undo };
  };

  const accept = async (id = director.meeting?.id): Promise<Outcome> => {
    const find = (): Meeting | undefined =>
      id === director.meeting?.id ? director.meeting : director.files.read(id ?? 0);
    const meeting = find();
    if (!meeting) throw new Problem('http.noSuchMeeting');
    await director.programmeOf(meeting);
    const reply = text('did.acceptMeeting', { id: meeting.id });
    if (director.damageOf(meeting) !== 'open') return { reply };
    const before = meeting.acceptedDamage;
    director.files.append(meeting, { acceptedDamage: director.results.damagedLinesOf(meeting) });
    const undo = async (): Promise<Text> => {
      director.files.append(find() ?? meeting, { acceptedDamage: before });
      director.review();
      await control.writer.storedSoon();
      return reply;
    };
    return { reply, changed: [`damage of meeting ${meeting.id}`], undo };
  };

  const carryOut = async (wanted: MeetingAction): Promise<Outcome> => {
    if (wanted.action === 'accept') return accept(wanted.meeting);
    if (wanted.action === 'next') await control.paddock.receptionSettled();
    const canBeginOne = ['plan', 'repeat', 'enter', 'withdraw'].includes(wanted.action);
    const cars = canBeginOne ? await director.secretary.checkedIn() : [];
    const draft = await director.draft();
    const { programme } = draft;
    const { meeting } = programme;
    if (!canBeginOne && !director.running) {
      if (wanted.action === 'end' && director.meeting)
        return { reply: text('did.endMeeting', { id: director.meeting.id }) };
      throw new Problem('meeting.none');
    }
    switch (wanted.action) {
      case 'plan':
        return store(plan(draft, wanted, cars, control.settings));
      case 'repeat':
        return store(repeat(draft, earlierMeeting(director), cars));
      case 'enter':
        return store(enter(draft, wanted, cars));
      case 'withdraw':
        return store(withdraw(draft, wanted, cars));
      case 'move':
        return store(move(draft, wanted));
      case 'rounds':
        return store(setRounds(draft, wanted));
      case 'finals':
        return store(setFinals(draft, wanted));
      case 'skip':
        return store(skip(draft, wanted.race));
      case 'rerun':
        return store(rerun(draft, wanted.race));
      case 'order':
        return store(reorder(draft, wanted));
      case 'auto':
        return store(runByItself(meeting, wanted.gap));
      case 'hold':
        return store({
          change: meeting.decisions.isHeld ? undefined : { isHeld: true },
          reply: text('did.hold'),
          changed: ['gap'],
        });
      case 'go':
        return store({ change: { isHeld: false }, reply: text('did.go'), changed: ['gap'] });
      case 'end':
        return store(end(draft));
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
        await control.writer.storedSoon();
        return outcome;
      }),
  };
}
