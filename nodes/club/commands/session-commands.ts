import { type Text, text } from '../../base/texts';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { Club } from '../club';
import { parseDate } from '../sessions/club-clock';
import type { Started } from '../sessions/sessions';

function describe({ session: { label, date }, isReopened, next }: Started): Text {
  const opened = text(isReopened ? 'did.reopenSession' : 'did.startSession', { label, date });
  return next === undefined ? opened : text('did.sessionGoesOn', { opened, next });
}

/** The commands that choose the session, set the date and reset the records. */
export function sessionCommands(club: Club): CommandHandlers {
  const { sessions } = club.store;

  const afterStart = async (started: Started): Promise<Outcome> => {
    await club.saved();
    const undo = async (): Promise<Text> => {
      started.takeBack();
      await club.saved();
      return text('did.goBackToSession', { label: sessions.current.label });
    };
    return { reply: describe(started), changed: ['session'], undo };
  };
  const correctClock = async (change: () => void): Promise<Text> => {
    sessions.correctClock(change);
    await Promise.all([club.saved(), club.racing?.saved()]);
    return text('did.date', { local: sessions.clock.local(), label: sessions.current.label });
  };

  return {
    session: ({ label }) => afterStart(sessions.start(label)),
    endsession: ({ label }) => {
      const hasEnded = label !== undefined && label !== sessions.current.label;
      return hasEnded ? { reply: text('session.endedAlready', { label }) } : afterStart(sessions.end());
    },
    date: async ({ date }) => {
      const given = parseDate(date);
      const putBack = sessions.clock.bookmark();
      const reply = await correctClock(() => sessions.clock.set(given));
      return { reply, changed: ['date'], undo: () => correctClock(putBack) };
    },
    resetrecords: async () => {
      sessions.history.resetRecords();
      await club.saved();
      return { reply: text('did.resetRecords'), changed: ['records'] };
    },
  };
}
