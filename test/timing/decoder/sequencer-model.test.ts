import assert from 'node:assert/strict';
import fc from 'fast-check';
import sinon from 'sinon';
import { seededRandom } from '../../../cli/simulator/random';
import { emptyPassing } from '../../../nodes/timing/decoder/records';
import { Sequencer } from '../../../nodes/timing/decoder/sequencer';
import { fakeClock } from '../../support/cleanup';
import { check } from '../../support/track';

const BASE_US = 1.75e15;
const STATUS_MS = 5000;

/** A decoder, its link and the timer's runs. Whatever a run has released is taken as stored, and the next goes on from there. */
class Rig {
  timesUs = [];
  released = [];
  missed = [];
  /** The passings that the decoder had forgotten at the moment when they were given up. */
  forgotten = new Set();
  lose = 0;
  lateMs = 0;
  private connection = 0;
  private isUp = false;
  /** What waits in a link that has died silently. */
  private stalled = null;
  private sequencer;
  private last;

  constructor(
    private clock,
    private random,
    private memory,
    private includesUntil,
  ) {
    this.start();
    const beat = () => {
      this.send(() => {});
      setTimeout(beat, STATUS_MS);
    };
    beat();
  }

  get oldestRemembered() {
    return Math.max(1, this.timesUs.length - this.memory + 1);
  }

  start() {
    this.sequencer = new Sequencer({
      release: (released) => {
        this.released.push(released.passing.passingNumber);
        this.last = released;
      },
      resend: (request) => this.overLink(() => this.answer(request)),
      lost: ({ from, until }) => {
        for (let number = from; number <= until; number++) {
          this.missed.push(number);
          if (number < this.oldestRemembered) this.forgotten.add(number);
        }
      },
    });
    if (this.last) {
      const { passingNumber, decoderTimeUs } = this.last.passing;
      const position = { ...this.last, decoderId: 'A', next: passingNumber + 1, decoderTimeUs };
      this.sequencer.resume(position, [[passingNumber, decoderTimeUs]]);
    }
  }

  connect() {
    this.isUp = true;
    this.sequencer.linkUp();
  }

  cut() {
    this.isUp = false;
    this.connection++;
    this.sequencer.linkDown();
  }

  stall(ms, cars) {
    this.stalled = [];
    this.drive(cars, ms);
    const waiting = this.stalled;
    this.stalled = null;
    for (const deliver of waiting) deliver();
  }

  drive(cars, ms) {
    for (let car = 0; car < cars; car++) {
      this.clock.tick(ms / (cars + 1));
      const number = this.timesUs.push(BASE_US + Math.round(performance.now() * 1000));
      this.sendPassing(number);
    }
    this.clock.tick(ms / (cars + 1));
  }

  private overLink(deliver) {
    const { connection } = this;
    const ifStillUp = () => this.isUp && connection === this.connection && deliver();
    if (this.stalled) this.stalled.push(ifStillUp);
    else if (this.isUp) setTimeout(ifStillUp, 0);
  }

  private send(take) {
    this.overLink(() => {
      take();
      this.sequencer.heard();
    });
  }

  private sendPassing(passingNumber) {
    if (this.random() < this.lose) return;
    const decoderTimeUs = this.timesUs[passingNumber - 1];
    this.send(() =>
      this.sequencer.add({ ...emptyPassing(), transponder: '1', decoderId: 'A', passingNumber, decoderTimeUs }),
    );
  }

  private answer({ from, until }) {
    const { connection } = this;
    const first = Math.max(from, this.oldestRemembered);
    const last = Math.min(this.includesUntil ? until : until - 1, this.timesUs.length);
    setTimeout(() => {
      for (let number = first; number <= last && connection === this.connection; number++) this.sendPassing(number);
    }, this.lateMs);
  }
}

const cars = fc.oneof(fc.nat(5), fc.nat(60), fc.nat(400));
const step = fc.oneof(
  fc.record({ kind: fc.constant('drive'), cars, ms: fc.nat(60_000) }),
  fc.record({ kind: fc.constantFrom('cut', 'kill'), cars, ms: fc.nat(120_000) }),
  fc.record({ kind: fc.constant('stall'), cars: fc.nat(20), ms: fc.nat(24_000) }),
  fc.record({ kind: fc.constant('weather'), lose: fc.constantFrom(0, 0.01, 0.03), lateMs: fc.nat(10_000) }),
);
const memories = fc.oneof(fc.constantFrom(0, 100_000), fc.integer({ min: 1, max: 500 }));

describe('the sequencer, against a model of a decoder', () => {
  it('fuzz: releases all that the decoder could give, once and in order, and reports the rest as missed', () => {
    check(
      fc.property(
        fc.array(step, { maxLength: 12 }),
        memories,
        fc.boolean(),
        fc.nat(),
        (steps, memory, includes, seed) => {
          sinon.restore();
          const rig = new Rig(fakeClock(), seededRandom(seed), memory, includes);
          rig.connect();
          rig.drive(1, 1000);
          for (const { kind, cars, ms, lose, lateMs } of steps) {
            if (kind === 'drive') rig.drive(cars, ms);
            if (kind === 'weather') Object.assign(rig, { lose, lateMs });
            if (kind === 'stall') {
              rig.stall(ms, cars);
              // Two short stalls in one wait cannot be told from an answer that is more than 10 s late.
              rig.drive(0, 17_000);
            }
            if (kind !== 'cut' && kind !== 'kill') continue;
            rig.cut();
            if (kind === 'kill') rig.start();
            rig.drive(cars, ms);
            rig.connect();
          }
          // Only a later passing shows that the last one was lost.
          rig.lose = 0;
          rig.drive(1, 1000);
          rig.drive(0, 1_200_000);

          const all = rig.timesUs.map((_, index) => index + 1);
          const missed = new Set(rig.missed);
          assert.deepEqual(
            rig.released,
            all.filter((number) => !missed.has(number)),
          );
          assert.deepEqual(rig.missed, [...rig.forgotten]);
        },
      ),
      60,
    );
  });
});
