import { readText } from '../../base/names';
import { SerialQueue } from '../../base/serial-queue';
import { Problem, type Text, driverText, text } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import type { Naming } from '../../contract/commands';
import type { Details } from '../../contract/driver-details';
import { foldName } from '../../contract/names';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { Club } from '../club';
import { isStandIn } from '../drivers/card';
import { withOthersChanges } from '../drivers/driver-form';
import { type Person, firstIdOf } from '../drivers/people';
import { respellingsIn } from '../drivers/respellings';
import type { TakeBack } from '../drivers/take-back';
import type { Forgetting, Unreached } from '../forgetting';
import type { Identity } from '../standings/lap';

const ofTransponder = (transponder: string): string => `transponder ${transponderKey(transponder)}`;
const ofDriver = (id: string | null): string => `driver ${id}`;
const nameOf = ({ id, name }: Person): Text => driverText({ driverId: id, driver: name, transponder: '–' });
const tidiedIfAny = (typed: string | undefined): string | undefined => typed && readText(typed);

function tidied(naming: Naming): Naming {
  const { transponder, name, carNumber, spoken } = naming;
  return {
    transponder,
    name: readText(name),
    class: tidiedIfAny(naming.class),
    carNumber: tidiedIfAny(carNumber),
    spoken: tidiedIfAny(spoken),
  };
}

function tidiedDetails({ spoken, entries }: Details): Details {
  return {
    spoken: readText(spoken),
    entries: entries.map((entry) => ({ ...entry, class: readText(entry.class), carNumber: readText(entry.carNumber) })),
  };
}

function describeForgetting({ inDialog, inFile, inSessionLabel }: Unreached): Text {
  let places = text('forget.copies');
  if (inSessionLabel) places = text('forget.and', { place: text('forget.label'), others: places });
  if (inDialog) places = text('forget.and', { place: text('forget.dialog'), others: places });
  if (inFile) places = text('forget.and', { place: text('forget.file'), others: places });
  return text('did.forget', { places });
}

/** The commands that edit the register of drivers. */
export function driverCommands(club: Club, forgetting: Forgetting): CommandHandlers {
  const { register, edits } = club;
  // Forgetting takes a while, and no other edit may come between its steps.
  const turns = new SerialQueue();

  const now = (transponder: string): Identity => register.identify(register.assignmentOf(transponder));
  const describeName = (key: 'did.name' | 'did.handOver', transponder: string): Text => {
    const who = now(transponder);
    return text(key, { transponder, name: who.driver === null ? text('driver.none') : driverText(who) });
  };

  const commit = async <T>(change: () => T): Promise<T> => {
    let result: T;
    try {
      result = change();
    } finally {
      register.commit();
    }
    await club.settled();
    await club.saved();
    return result;
  };

  /** Makes an edit and stores it. `describe` says how things stand, and so serves after the undo too. */
  const edit = (make: () => TakeBack, changed: string[], describe: (isUndone: boolean) => Text): Promise<Outcome> => {
    return turns.run(async () => {
      const takeBack = await commit(make);
      const reply = describe(false);
      const undo = async (): Promise<Text> => {
        await turns.run(() => commit(takeBack));
        const state = describe(true);
        return JSON.stringify(state) === JSON.stringify(reply) ? reply : text('undo.again', { state });
      };
      return { reply, changed, undo };
    });
  };

  /** A driver who is only in the files of an earlier release is taken into the register when they are first needed. */
  const findDriver = async (name: string): Promise<Person> => {
    const known = register.people.named(name);
    if (known) return known;
    for (const session of register.people.record(firstIdOf(name)) ? [] : [...club.sessions()]) {
      const drivers = await club.driversOf(session);
      const stored = drivers.find(({ who }) => foldName(who.driver ?? '') === foldName(name))?.who.driver;
      if (stored) return register.people.findOrAdd(stored);
    }
    throw new Problem('session.noSuchDriver', { name });
  };

  return {
    name: (naming) =>
      edit(
        () => edits.name(tidied(naming), 'correction'),
        [ofTransponder(naming.transponder)],
        () => describeName('did.name', naming.transponder),
      ),
    handover: (naming) =>
      edit(
        () => edits.name(tidied(naming), 'handover'),
        [ofTransponder(naming.transponder)],
        (isUndone) => describeName(isUndone ? 'did.name' : 'did.handOver', naming.transponder),
      ),
    class: ({ transponder, class: className }) => {
      const describe = (): Text =>
        text('did.class', {
          name: driverText(now(transponder)),
          class: now(transponder).class ?? text('driver.noClass'),
        });
      return edit(() => edits.setClass(transponder, readText(className)), [ofTransponder(transponder)], describe);
    },
    spare: ({ transponder, class: typed }) => {
      const className = readText(typed);
      const key = now(transponder).driver === null ? 'did.class' : 'did.spare';
      const reply = text(key, { transponder, name: driverText(now(transponder)), class: className });
      return edit(
        () => edits.addClass(transponder, className),
        [ofTransponder(transponder)],
        () => reply,
      );
    },
    number: ({ transponder, carNumber }) => {
      const describe = (): Text =>
        text('did.number', { name: driverText(now(transponder)), number: now(transponder).carNumber ?? '–' });
      const others = register.cardsOf(now(transponder).driverId ?? '').map((card) => card.transponder);
      return edit(
        () => edits.setCarNumber(transponder, readText(carNumber)),
        [transponder, ...others].map(ofTransponder),
        describe,
      );
    },
    spoken: ({ transponder, spoken }) => {
      const { driverId } = now(transponder);
      const describe = (): Text =>
        text('did.spoken', {
          name: driverText(now(transponder)),
          spoken: register.spokenFor(transponder) ?? text('driver.byNumber'),
        });
      return edit(
        () => edits.setSpoken(transponder, readText(spoken)),
        [driverId ? ofDriver(driverId) : ofTransponder(transponder)],
        describe,
      );
    },
    driver: ({ driverId, seen, neverTheirs = [], ...typed }) => {
      const person = register.person(driverId);
      if (!person) throw new Problem('drivers.gone');
      const transponders = [...register.entriesOf(person.id), ...typed.entries].flatMap((entry) => entry.transponders);
      const changed = [ofDriver(person.id), ...transponders.map(ofTransponder)];
      const save = (): TakeBack => {
        const saved = register.driver(driverId);
        if (!saved) throw new Problem('drivers.gone');
        const details = withOthersChanges(seen ?? saved, tidiedDetails(typed), saved);
        return edits.setDetails(register.person(driverId) ?? person, details, neverTheirs);
      };
      return edit(save, changed, () => text('did.saveDriver', { name: nameOf(person) }));
    },
    split: ({ transponder, name }) =>
      edit(
        () => edits.split(transponder, readText(name)),
        [ofTransponder(transponder), ofDriver(now(transponder).driverId)],
        () => describeName('did.name', transponder),
      ),
    twodrivers: ({ from, to }) => {
      const asked = respellingsIn(register).find((each) => each.from === from && each.to === to);
      const reply = text('did.twoDrivers', { from, to });
      return asked
        ? edit(
            () => edits.keepApart(asked.card),
            [ofTransponder(asked.card)],
            () => reply,
          )
        : { reply };
    },
    rename: async (typed) => {
      const from = readText(typed.from);
      const to = readText(typed.to);
      const person = await findDriver(from);
      const other = register.people.named(to) ?? person;
      const reply =
        other.id === person.id ? text('did.rename', { from, to }) : text('did.merge', { from, to: nameOf(other) });
      return edit(
        () => edits.rename(person, to),
        [ofDriver(person.id), ofDriver(other.id)],
        () => reply,
      );
    },
    renameclass: (typed) => {
      const from = readText(typed.from);
      const to = readText(typed.to);
      const known = [...register.rows(), ...club.records.classes()];
      if (!known.some((each) => register.isSameClass(each.class, from)))
        throw new Problem('drivers.noSuchClass', { name: from });
      return edit(
        () => register.classes.rename(from, to),
        ['classes'],
        () => text('did.rename', { from, to }),
      );
    },
    roster: ({ drivers }) =>
      turns.run(async () => {
        const { changed, takeBack } = club.takeList('upload', drivers);
        await club.saved();
        const count = register.cards().filter(({ upload, transponder }) => upload && !isStandIn(transponder)).length;
        const undo = async (): Promise<Text> => {
          await turns.run(() => commit(takeBack));
          return text('did.uploadList');
        };
        return { reply: text('did.roster', { count }), changed: ['list', ...changed.map(ofTransponder)], undo };
      }),
    forget: ({ name }) =>
      turns.run(async () => {
        const unreached = await forgetting.forget(readText(name));
        // No earlier edit can be undone afterwards, since it might bring a name back.
        const everything = [
          ...register.cards().map((card) => ofTransponder(card.transponder)),
          ...register.people.records().map(({ id }) => ofDriver(id)),
        ];
        return { reply: describeForgetting(unreached), changed: ['names', 'list', ...everything] };
      }),
  };
}
