import { readText } from '../../../base/names';
import { driverText, Problem, text } from '../../../base/texts';
import { legsOf, type Plan } from '../../../contract/meeting';
import type { RaceSettings } from '../../race/settings';
import type { ClassProgramme } from '../programme/class-programme';
import { evenSizes, membersOfHeats, seeded, seedHeats } from '../programme/heats';
import type { Programme } from '../programme/programme';
import type { ClassChange, Decision, MeetingEntry } from '../recording/lines';
import { changeOf, checkRounds, type Draft, hasBegun, lastBegunRound, type Proposal, type Wanted } from './draft';
import { newEntry, withMoves } from './entering';
import { readPlan } from './plan';
import { LIMITS } from './refusals';
import type { Seeds } from './seeds';

// The commands that plan a class, or change its plan.

/** The transponders that have checked in for a class. The blank class takes everybody, unless it is one beside others. */
function checkedInFor(draft: Draft, name: string, { cars }: Seeds, isOneOfSeveral = false): string[] {
  const transponders = cars.map(({ transponder }) => transponder);
  if (name === '' && !isOneOfSeveral) return transponders;
  return transponders.filter((each) => draft.names.classesOf(each).some((own) => draft.names.isSameClass(own, name)));
}

/** The entries that a plan adds or takes out. Cars that are `chosen` were ticked at the desk, and the others were not. */
function entriesFor(
  draft: Draft,
  found: ClassProgramme,
  seeds: Seeds,
  cars: string[],
  isChosen: boolean,
): MeetingEntry[] {
  const { own } = found;
  if (hasBegun(found)) return [];
  const growing = { ...own, entries: new Map(own.entries) };
  const changed: MeetingEntry[] = [];
  const wanted = new Set<number>();
  for (const transponder of cars) {
    const known = draft.findEntry(growing, { transponder });
    const entry = known ? { ...known, isWithdrawn: false } : newEntry(draft, own, transponder, seeds);
    wanted.add(entry.id);
    // Whoever was taken out comes back only by name.
    if (known && !(known.isWithdrawn && isChosen)) continue;
    growing.entries.set(entry.id, entry);
    changed.push(entry);
  }
  const tappedOut = isChosen && !own.plan ? seeded(own.entries.values()).filter(({ id }) => !wanted.has(id)) : [];
  return [...changed, ...tappedOut.map((entry) => ({ ...entry, isWithdrawn: true }))];
}

/** Heats keep their members, unless they no longer fit the plan. */
function heatsFor(found: ClassProgramme, heat: number, hasOtherEntries: boolean): ClassChange['heats'] {
  const { field } = found;
  const sizes = membersOfHeats(field).map(({ length }) => length);
  const cars = seeded(field.entries.values()).length;
  const isOtherSize =
    heat !== field.plan?.heat && (Math.max(...sizes) > heat || evenSizes(cars, heat).length < sizes.length);
  const isNeeded = hasOtherEntries || isOtherSize;
  return isNeeded ? seedHeats(field.entries.values(), heat) : undefined;
}

/** The class whose races another is to run in. It is undefined if that one is to have its own. */
function hostFor(draft: Draft, found: ClassProgramme, typed: string | null | undefined): ClassProgramme | undefined {
  const present = found.own.runsWith ? draft.programme.classOf({ classId: found.field.id }) : undefined;
  if (typed === undefined) return present;
  const named = typed === null ? undefined : draft.plannedClass(readText(typed));
  const host = named && draft.programme.classOf({ classId: named.field.id });
  if (host === present) return present;
  if (host?.own.id === found.own.id || draft.programme.classes.some(({ own }) => own.runsWith === found.own.id))
    throw new Problem('meeting.isHost', { class: draft.classText(found.own) });
  if (hasBegun(found) || (host && hasBegun(host))) throw new Problem('meeting.sharesTooLate');
  return host;
}

/** Nobody can drive two cars in one race. */
function refuseDriverOfTwo(draft: Draft, { field }: ClassProgramme): void {
  const people = new Set<string | undefined>();
  for (const { id } of seeded(field.entries.values())) {
    const who = draft.entered(id);
    const person = draft.programme.list.personOf(id);
    if (who && people.has(person)) throw new Problem('meeting.inBothClasses', { name: driverText(who) });
    people.add(person);
  }
}

/** A final keeps the legs that it has had, and gets no more once drivers have risen from it and raced. */
function refuseOtherLegs({ races, field }: ClassProgramme, plan: Plan): void {
  const run = races.flatMap(({ run: started, label }) => (started && label.stage === 'final' ? label : []));
  const hasFedAnother = (final: number): boolean => Boolean(plan.bump) && run.some((other) => other.final < final);
  const getsMore = (final: number): boolean => legsOf(plan, final) > legsOf(field.plan ?? plan, final);
  if (run.some(({ final, leg }) => leg > legsOf(plan, final) || (getsMore(final) && hasFedAnother(final))))
    throw new Problem('meeting.finalIsRun');
}

/** Working out a programme of thousands of races, only to refuse it, would hold up the laps. */
function refuseFarTooManyRaces({ rounds, heat }: Plan, cars: number): void {
  if ((rounds + 1) * Math.ceil(cars / heat) > 2 * LIMITS.races) throw new Problem('meeting.tooLarge', LIMITS);
}

function decisionsFor(
  draft: Draft,
  found: ClassProgramme,
  host: ClassProgramme | undefined,
  plan: Plan,
  entries: MeetingEntry[],
): Decision[] {
  const runsWith = host?.own.id ?? (found.own.runsWith ? 0 : undefined);
  // A class keeps a plan of its own too, for when it no longer shares.
  const decisions: Decision[] = [changeOf(found.own, { plan, rounds: plan.rounds, entries, runsWith })];
  if (host) decisions.push(changeOf(host.own, { plan, rounds: plan.rounds }));

  const after = draft.after(decisions);
  const planned = after.programme.classOf({ classId: found.own.id });
  if (!hasBegun(planned)) refuseDriverOfTwo(after, planned);
  const hasMoved = planned.field.id !== found.field.id;
  const asBefore = { ...planned, field: { ...planned.field, plan: (host ?? found).own.plan } };
  const heats = heatsFor(asBefore, plan.heat, hasMoved || entries.length > 0 || !found.own.plan);
  if (heats) decisions.push(changeOf(planned.field, { heats, keepsHeatsUntil: lastBegunRound(planned) || undefined }));
  const left = found.own.runsWith && hasMoved ? after.programme.classOf({ classId: found.field.id }) : undefined;
  if (left)
    decisions.push(
      changeOf(left.field, { heats: seedHeats(left.field.entries.values(), left.own.plan?.heat ?? plan.heat) }),
    );
  return decisions;
}

export function plan(draft: Draft, wanted: Wanted<'plan'>, seeds: Seeds, settings: RaceSettings): Proposal {
  const name = readText(wanted.class ?? '');
  const found = draft.classOrNew(name);
  const host = hostFor(draft, found, wanted.with);
  const { plan: stored, rounds: storedRounds } = (host ?? found).own;
  const earlier = stored && { ...stored, rounds: storedRounds ?? stored.rounds };
  const { rounds } = wanted.options;
  if (rounds !== undefined && rounds !== earlier?.rounds) checkRounds(host ?? found, rounds);
  const cars = wanted.entries ?? checkedInFor(draft, name, seeds);
  if (/[,;、]/.test(name) && cars.length === 0 && !draft.findClass(name))
    throw new Problem('meeting.oneClass', { name });

  const newPlan = readPlan(wanted.options, earlier, settings);
  refuseOtherLegs(host ?? found, newPlan);
  const entries = entriesFor(draft, found, seeds, cars, wanted.entries !== undefined);
  refuseFarTooManyRaces(newPlan, new Set([...found.own.entries.keys(), ...entries.map(({ id }) => id)]).size);
  const decisions = decisionsFor(draft, found, host, newPlan, entries);
  const planned = draft.after(decisions).programme.classOf({ classId: found.own.id });
  const values = { class: draft.classText(found.own), count: seeded(planned.own.entries.values()).length };
  let reply = text(name === '' ? 'did.planAll' : 'did.plan', values);
  if (host) reply = text('did.planWith', { ...values, host: draft.classText(host.own) });
  const changed = [...new Set([found.own.id, planned.field.id])].map((id) => `plan ${id}`);
  return found.own.plan && !host ? withMoves(draft, { decisions, reply, changed }) : { decisions, reply, changed };
}

/** The classes that were ticked, with their cars. A last meeting of one blank class takes them all. */
function ticksByClass(
  draft: Draft,
  last: Programme,
  ticks: NonNullable<Wanted<'repeat'>['entries']>,
): Map<string, string[]> {
  const planned = last.classes.filter(({ own }) => own.plan);
  const isOneField = planned.length === 1 && planned[0]?.own.name === '';
  const byClass = new Map<string, string[]>();
  for (const tick of ticks) {
    const name = isOneField ? '' : draft.names.className(readText(tick.class));
    byClass.set(name, [...(byClass.get(name) ?? []), ...tick.transponders]);
  }
  return byClass;
}

/** Plans each class of the last meeting in which somebody has crossed today. A new one that was ticked is run like the first. */
export function repeat(draft: Draft, wanted: Wanted<'repeat'>, last: Programme | undefined, seeds: Seeds): Proposal {
  const { names } = draft;
  const lastTime = (last?.classes ?? [])
    .filter(({ own }) => own.plan)
    .sort((a, b) => Number(!!a.own.runsWith) - Number(!!b.own.runsWith));
  const ticks = last && wanted.entries && ticksByClass(draft, last, wanted.entries);
  const classNames = new Set([...lastTime.map(({ own }) => names.className(own.name)), ...(ticks?.keys() ?? [])]);

  const decisions: Decision[] = [];
  const changed: string[] = [];
  const hostsTicked = new Map(
    wanted.entries?.flatMap((tick) =>
      tick.host === undefined ? [] : [[names.className(readText(tick.class)), tick.host] as const],
    ),
  );
  for (const name of [...classNames].sort((a, b) => Number(hostsTicked.has(a)) - Number(hostsTicked.has(b)))) {
    const now = draft.after(decisions);
    const same = lastTime.find(({ own }) => names.isSameClass(own.name, name));
    const earlier = (same ?? lastTime[0])?.own.plan;
    const found = now.classOrNew(name);
    if (!earlier || found.own.plan) continue;
    const cars = ticks ? (ticks.get(name) ?? []) : checkedInFor(now, name, seeds, lastTime.length > 1);
    const entries = entriesFor(now, found, seeds, cars, ticks !== undefined);
    if (
      seeded(new Map([...found.own.entries, ...entries.map((entry) => [entry.id, entry] as const)]).values()).length ===
      0
    )
      continue;

    const hostName = hostsTicked.get(name) ?? (same?.own.runsWith ? same.field.name : undefined);
    const hostAgain = hostName === undefined ? undefined : now.findClass(hostName);
    const mayShare =
      hostAgain?.own.plan && !hasBegun(hostAgain) && !hostAgain.own.runsWith && !hasDriverOf(now, hostAgain, cars);
    const host = mayShare ? hostAgain : undefined;
    decisions.push(...decisionsFor(now, found, host, host?.own.plan ?? earlier, entries));
    changed.push(`plan ${found.own.id}`);
  }
  if (changed.length === 0) throw new Problem('meeting.nothingToRepeat');
  return { decisions, reply: text('did.repeat', { count: changed.length }), changed };
}

function hasDriverOf(draft: Draft, { field }: ClassProgramme, cars: string[]): boolean {
  return cars.some((transponder) => draft.findEntry(field, { transponder })?.isWithdrawn === false);
}
