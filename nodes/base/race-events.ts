import * as v from 'valibot';
import { count } from './messages';
import { raceLabelSchema } from './race-label';

/** The topic cannot be `race`, since that is the name of a command. */
export const RACE_TOPIC = 'race-event';

const entrant = { transponder: v.string(), driver: v.nullable(v.string()), spoken: v.nullable(v.string()) };
const figures = { ...entrant, place: v.nullable(count), laps: count, totalMs: v.number() };

export const raceEventSchema = v.variant('event', [
  v.object({ event: v.literal('order'), drivers: v.array(v.object(entrant)) }),
  v.object({ event: v.picklist(['countdown', 'time']), seconds: count, delayMs: v.optional(count) }),
  v.object({ event: v.literal('start'), tone: v.boolean() }),
  v.object({ event: v.picklist(['flag', 'pause', 'abandoned', 'meeting-ended']) }),
  v.object({ event: v.literal('lead'), ...entrant }),
  v.object({ event: v.literal('finish'), ...figures }),
  v.object({ event: v.literal('result'), provisional: v.optional(v.boolean()), results: v.array(v.object(figures)) }),
  v.object({
    event: v.literal('next-race'),
    name: v.string(),
    label: raceLabelSchema,
    drivers: v.array(v.object(entrant)),
    marshals: v.array(v.object(entrant)),
  }),
  v.object({
    event: v.literal('risen'),
    name: v.string(),
    label: raceLabelSchema,
    drivers: v.array(v.object(entrant)),
  }),
  v.object({
    event: v.literal('standings'),
    class: v.string(),
    ranking: v.picklist(['qualifying', 'overall']),
    results: v.array(
      v.object({ place: count, transponder: v.string(), driver: v.nullable(v.string()), points: v.nullable(count) }),
    ),
  }),
]);
export type RaceEvent = v.InferOutput<typeof raceEventSchema>;
/** A driver as an event names them. */
export type Announced = v.InferOutput<v.ObjectSchema<typeof entrant, undefined>>;
