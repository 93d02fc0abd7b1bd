import { readFields } from '../../nodes/base/settings';
import { RaceOffice } from '../../nodes/racing/race-office';
import { raceFields } from '../../nodes/racing/race/settings';
import { onCleanup, scratchFolder } from './cleanup';
import { commander } from './commands';
import { BASE_US } from './race';
import { laps } from './races';

/** The logic of one amb-race node with a meeting. Cars are known by their transponders alone. */
export function openMeeting({ folder = scratchFolder(), clock = { seconds: 0 }, slots = undefined } = {}) {
  const events = [];
  const settings = readFields(raceFields, { countdown: 0, minLapTime: 10 });
  const listener = { event: (event) => events.push(event), changed() {}, warn() {}, language: 'en' };
  const office = new RaceOffice(folder, settings, listener);
  office.attach(settings, slots, listener);
  onCleanup(() => office.close());
  const { control, director } = office;
  const give = commander(office.commands);
  const report = (id?) => office.meetings.report(id);
  const cross = (transponder, seconds) => {
    const passing = {
      transponder: String(transponder),
      decoderId: 'A',
      decoderTimeUs: BASE_US + Math.round((clock.seconds + seconds) * 1e6),
    };
    control.take(passing, { epoch: 5, gaps: 1 });
  };
  /** Drives the race that has been started from a gate. `timesOf` gives a car's crossings. */
  const drive = (timesOf, cars = control.race.rules.drivers) => {
    clock.seconds += 1500;
    cross(9992, 0);
    const crossings = cars.flatMap((car) => timesOf(Number(car)).map((time) => [car, time]));
    for (const [car, time] of crossings.sort((a, b) => a[1] - b[1])) cross(car, time);
    cross(9991, 600);
    control.review();
  };
  return {
    office,
    control,
    director,
    folder,
    events,
    give,
    report,
    drive,
    command: (line) => give(`/meeting ${line}`),
    /** Plans a class of one-minute races from a gate, with the cars seeded in the order given. */
    async plan(name, cars, options = '') {
      await give(`/meeting plan class=${name} time=60 start=gate finalstart=gate first=line ${options}`);
      for (const car of cars) await give(`/meeting enter ${car} class=${name}`);
    },
    /** Runs the next race, in which each car laps steadily in the time that `paceOf` gives it. */
    async runNext(paceOf = (car) => 20 + car / 10) {
      await give('/meeting next');
      drive((car) => (paceOf(car) ? laps(1, paceOf(car), Math.ceil(59 / paceOf(car))) : []));
    },
    /** The races to come, each with its grid. */
    async toCome() {
      const { races, classes } = await report();
      const carOf = (id) => classes.flatMap(({ entries }) => entries).find(({ entry }) => entry === id).transponder;
      return races.filter(({ state }) => state === 'waiting').map(({ name, grid }) => `${name}: ${grid.map(carOf)}`);
    },
    keyOf: async (name) => (await report()).races.find((race) => race.name === name).key,
    close: () => office.close(),
    async restart() {
      await office.close();
      return openMeeting({ folder, clock, slots });
    },
  };
}

export const ranksOf = (rows) =>
  rows.map(({ place, transponder, points }) => `${place}. ${transponder}${points === null ? '' : `: ${points}`}`);
