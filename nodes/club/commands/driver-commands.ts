import { readText } from '../../base/names';
import { type Text, text } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { Club } from '../club';
import { eraseDriver } from '../sessions/erasure';

/** The commands that name drivers. `forgetElsewhere` takes a name out of what the track itself has stored. */
export function driverCommands(club: Club, forgetElsewhere: (name: string) => Promise<void>): CommandHandlers {
  const { roster, naming } = club;
  const nameOf = (transponder: string): string | Text => roster.identify(transponder).driver ?? text('driver.none');
  const describeName = (transponder: string): Text => text('did.name', { transponder, name: nameOf(transponder) });
  const describeClass = (transponder: string): Text => {
    const { driver, class: className } = roster.identify(transponder);
    return text('did.class', { name: driver ?? transponder, class: className ?? text('driver.noClass') });
  };
  const describeSpoken = (transponder: string): Text => {
    const { driver, spoken } = roster.identify(transponder);
    return text('did.spoken', { name: driver ?? transponder, spoken: spoken ?? text('driver.byNumber') });
  };

  const give = async (
    transponder: string,
    field: 'name' | 'class' | 'spoken',
    typed: string,
    describe: typeof describeName,
  ): Promise<Outcome> => {
    const follow = async (): Promise<Text> => {
      await naming.follow(transponder);
      await club.saved();
      return describe(transponder);
    };
    const putBack = roster.bookmark(transponder);
    roster.give(transponder, field, readText(typed));
    const undo = (): Promise<Text> => {
      putBack();
      return follow();
    };
    return { reply: await follow(), changed: [`transponder ${transponderKey(transponder)}`], undo };
  };
  const everyTransponder = (): string[] =>
    roster.drivers().map(({ transponder }) => `transponder ${transponderKey(transponder)}`);

  return {
    name: ({ transponder, name }) => give(transponder, 'name', name, describeName),
    class: ({ transponder, class: className }) => give(transponder, 'class', className, describeClass),
    spoken: ({ transponder, spoken }) => give(transponder, 'spoken', spoken, describeSpoken),
    handover: async ({ transponder, name }) => {
      await naming.handOver(transponder, () => roster.handOver(transponder, readText(name)));
      await club.saved();
      return {
        reply: text('did.handOver', { transponder, name: nameOf(transponder) }),
        changed: [`transponder ${transponderKey(transponder)}`],
      };
    },
    rename: async ({ from, to }) => {
      await naming.rename(readText(from), readText(to));
      await club.saved();
      return { reply: text('did.rename', { from, to }), changed: ['names', ...everyTransponder()] };
    },
    roster: async ({ drivers }) => {
      roster.upload(drivers);
      await naming.follow();
      await club.saved();
      return { reply: text('did.roster', { count: drivers.length }), changed: everyTransponder() };
    },
    forget: async ({ name }) => {
      const changed = ['names', ...everyTransponder()];
      const { isListed } = await eraseDriver(club, readText(name));
      await forgetElsewhere(readText(name));
      await club.saved();
      return { reply: text(isListed ? 'did.forgetListed' : 'did.forget'), changed };
    },
  };
}
