/** One row of a list of drivers. A blank text is one that was not given. */
export interface ListRow {
  /** It is blank for a driver who will borrow one. */
  transponder: string;
  name: string;
  spoken: string;
  class: string;
  carNumber?: string;
  /** A member or licence number, which says who is who. Only the desk shows it. */
  member?: string;
}

/** A list has given a transponder another name, which may be a mended typo or a handover. */
export interface Respelling {
  /** It is blank for a driver who has none. */
  transponder: string;
  from: string;
  to: string;
}

/** A driver in a class. A transponder may be in several entries of one driver, and an entry may have none. */
export interface Entry {
  class: string;
  carNumber: string;
  transponders: string[];
}

/** A person or a team, as the register has them. */
export interface Driver {
  id: string;
  name: string;
  /** It is blank if the name is said as it is written. */
  spoken: string;
  entries: Entry[];
  member?: string;
}

/** Who drove a transponder, as it was noted at the time. The register tells what that comes to today. */
export interface Assignment {
  transponder: string;
  /** Files of releases 1 and 2 have no ids, and name the driver by `driver` alone. */
  driverId?: string | null;
  driver?: string | null;
  /** Release 1 stored no class. */
  class?: string | null;
  carNumber?: string | null;
  /** How often the transponder's entry in the register had been changed by then. Corrections refer to this. */
  period?: number;
  /** Where a race says that the car was driven by the holder of another transponder, this is that one. `period` is then of its card. */
  card?: string;
  /** Release 2 marked laps that must not take a name which is given later. */
  anonymous?: boolean;
}
