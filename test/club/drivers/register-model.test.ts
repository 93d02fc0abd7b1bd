import assert from 'node:assert/strict';
import { cpSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { cleanUp, scratchFolder } from '../../support/cleanup';
import { openTrack } from '../../support/session';
import { check } from '../../support/track';

const CARS = ['11', '22'];
const NAMES = ['Qarl', 'Qora', 'Qent', 'Quin'];

/** What the manual says of whose a lap is. It keeps every lap in a list, and changes them one by one. */
class Model {
  laps = [];
  session = 'Day';
  people = [];
  forgotten = [];
  /** `holding` counts how often the transponder has changed hands. */
  cars = Object.fromEntries(CARS.map((car) => [car, { listedName: '', listed: null, given: undefined, holding: 0 }]));

  present = (person) => (person?.mergedInto ? this.present(person.mergedInto) : person);
  shown = (person) => (person && !this.present(person).isForgotten ? this.present(person) : null);
  named = (name) => this.people.find((person) => this.shown(person) === person && person.name === name);
  spelt = (name) => this.shown(this.people.findLast((person) => this.shown(person) && person.spellings.includes(name)));
  holder = (car) => this.shown(this.cars[car].given === undefined ? this.cars[car].listed : this.cars[car].given);
  lapsOf = (car) => this.laps.filter((lap) => lap.car === car && lap.holding === this.cars[car].holding);

  person(name) {
    if (!this.named(name)) this.people.push({ name, spellings: [name] });
    return this.named(name);
  }

  drive(car) {
    this.laps.push({ car, session: this.session, person: this.holder(car), holding: this.cars[car].holding });
  }

  correctSession(car, was) {
    const isMeant = (lap) =>
      lap.session === this.session && (lap.person ? this.present(lap.person) === was : was === null);
    for (const lap of this.lapsOf(car).filter(isMeant)) lap.person = this.holder(car);
  }

  name(car, name) {
    const was = this.holder(car);
    const isForgottenDriver = was === null && this.cars[car].given !== undefined;
    this.cars[car].given = this.person(name);
    this.correctSession(car, was);
    if ((was === null && !isForgottenDriver) || was === this.holder(car))
      for (const lap of this.lapsOf(car)) lap.person ??= this.holder(car);
  }

  handover(car, name) {
    const was = this.holder(car);
    this.cars[car].given = this.person(name);
    if (was !== this.holder(car)) this.cars[car].holding++;
  }

  list(car, typed) {
    const state = this.cars[car];
    const was = this.holder(car);
    const name = this.forgotten.includes(typed) && !this.named(typed) ? '' : typed;
    if (name === state.listedName) return;
    const listed = name ? (this.named(name) ?? this.spelt(name) ?? this.person(name)) : null;
    if (listed !== state.listed) state.given = undefined;
    Object.assign(state, { listed, listedName: name });
    if (was === null) this.correctSession(car, null);
    else if (was !== this.holder(car)) state.holding++;
  }

  rename(from, to) {
    const person = this.named(from);
    if (this.named(to)) person.mergedInto = this.named(to);
    else Object.assign(person, { name: to, spellings: [...person.spellings, to] });
  }

  forget(name) {
    const person = this.named(name);
    for (const [car, state] of Object.entries(this.cars)) {
      const wasHolder = this.holder(car) === person;
      if (this.shown(state.listed) === person) Object.assign(state, { listed: null, listedName: '' });
      if (wasHolder) Object.assign(state, { given: person, holding: state.holding + 1 });
    }
    const spellings = this.people.filter((each) => this.present(each) === person).flatMap((each) => each.spellings);
    person.isForgotten = true;
    this.forgotten.push(...spellings);
    return spellings;
  }

  /** Returns a function that puts everything back as it is now. */
  bookmark() {
    const copies = [...this.laps, ...this.people, ...Object.values(this.cars)].map((thing) => [
      thing,
      { mergedInto: undefined, ...thing },
    ]);
    const people = [...this.people];
    return () => {
      for (const [thing, copy] of copies) Object.assign(thing, copy);
      this.people = people;
    };
  }
}

const car = fc.constantFrom(...CARS);
const name = fc.constantFrom(...NAMES);
const step = fc.oneof(
  { weight: 5, arbitrary: fc.record({ kind: fc.constant('drive'), car }) },
  { weight: 4, arbitrary: fc.record({ kind: fc.constantFrom('name', 'handover'), car, name, isUndone: fc.boolean() }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('list'), car, name: fc.constantFrom('', ...NAMES) }) },
  {
    weight: 2,
    arbitrary: fc.record({ kind: fc.constant('rename'), name, isMerger: fc.boolean(), isUndone: fc.boolean() }),
  },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('session'), label: fc.constantFrom('Day', 'Heat', 'Final') }) },
  fc.record({ kind: fc.constant('forget'), name }),
  fc.record({ kind: fc.constant('kill') }),
);

function textsIn(folder) {
  const files = readdirSync(folder, { recursive: true }).map((file) => join(folder, file));
  return files.filter((file) => statSync(file).isFile()).map((file) => readFileSync(file, 'utf8'));
}

async function play(steps) {
  const model = new Model();
  const listed = Object.fromEntries(CARS.map((each) => [each, '']));
  const roster = () =>
    CARS.filter((each) => listed[each]).map((each) => ({
      transponder: each,
      name: listed[each],
      spoken: '',
      class: '',
    }));
  const readList = () => CARS.forEach((each) => model.list(each, listed[each]));
  let track = openTrack();
  await track.command('session', 'Day');
  let newNames = 0;

  const edit = async (line, change, isUndone) => {
    const putBack = model.bookmark();
    const undo = await track.undoable(line);
    change();
    if (!isUndone) return;
    await undo();
    putBack();
  };
  for (const { kind, car, name, label, isUndone, isMerger } of steps) {
    const person = model.named(name) ?? model.spelt(name);
    if (kind === 'drive') {
      model.drive(car);
      const [lap] = track.drive(car, 30 + model.laps.length / 1000);
      assert.equal(lap.driver, model.holder(car)?.name ?? null);
    } else if (kind === 'name' || kind === 'handover')
      await edit(`/${kind} ${car} ${name}`, () => model[kind](car, name), isUndone);
    else if (kind === 'list') {
      listed[car] = name;
      track.track.sources.follow({ roster: roster(), rosterFile: '' });
      readList();
    } else if (kind === 'rename' && person) {
      const other = model.people.find((each) => model.shown(each) === each && each !== person);
      const to = isMerger && other ? other.name : `Qnew${newNames++}x`;
      await edit(`/rename ${person.name} -> ${to}`, () => model.rename(person.name, to), isUndone);
    } else if (kind === 'session') {
      model.session = label;
      await track.command('session', label);
    } else if (kind === 'forget' && person) {
      await track.command('forget', person.name);
      const spellings = model.forget(person.name);
      const isAnothers = (spelling) => model.spelt(spelling) !== null;
      for (const spelling of spellings.filter((each) => !isAnothers(each)))
        assert.ok(!textsIn(track.folder).some((text) => text.includes(spelling)), `${spelling} is still stored`);
      // A name that was only a slip of the pen for this driver's goes with it.
      for (const each of model.people.filter(model.shown))
        if (!track.track.register.people.named(model.present(each).name)) {
          assert.ok(!model.laps.some((lap) => model.shown(lap.person) === model.present(each)));
          model.forget(model.present(each).name);
        }
    } else if (kind === 'kill') {
      await track.track.saved();
      const folder = scratchFolder();
      cpSync(track.folder, folder, { recursive: true });
      track = openTrack({ folder, roster: roster() });
      readList();
    }

    const stored = await Promise.all((await track.get('sessions')).map((session) => track.get('laps', { session })));
    assert.deepEqual(
      stored
        .flat()
        .sort((a, b) => a.lapTimeMs - b.lapTimeMs)
        .map((lap) => lap.driver),
      model.laps.map((lap) => model.shown(lap.person)?.name ?? null),
    );
    const [record] = await track.get('records');
    assert.equal(record?.driver, model.laps[0] && (model.shown(model.laps[0].person)?.name ?? null));
  }
}

describe('the register of drivers', () => {
  it("fuzz: agrees with a model on every lap's driver, and keeps no forgotten spelling", async function () {
    if (!process.env.AMB_FUZZ_FACTOR) this.timeout(90_000);
    await check(fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 30 }), play).afterEach(cleanUp), 60);
  });
});
