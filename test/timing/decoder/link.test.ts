import assert from 'node:assert/strict';
import { Socket } from 'node:net';
import sinon from 'sinon';
import { Link } from '../../../nodes/timing/decoder/link';
import { fakeClock } from '../../support/cleanup';

describe('the link to the decoder', () => {
  it('gives up on an unanswered attempt after 5 s, and waits 1, 2, 4, 5, 5 s between attempts', () => {
    const clock = fakeClock(0);
    const [attempts, causes] = [[], []];
    const neverAnswers = () => {
      const socket = new Socket();
      sinon.stub(socket, 'connect').callsFake(() => attempts.push(clock.now / 1000));
      return socket;
    };
    const link = new Link(
      { host: '127.0.0.1', port: 1, watchdog: 25 },
      { closed: (cause) => causes.push(cause.message) },
      neverAnswers,
    );
    link.connect();
    clock.tick(42_000);
    link.close();
    assert.deepEqual(attempts, [0, 6, 13, 22, 32, 42]);
    assert.equal(causes[0], 'No answer from the decoder at 127.0.0.1:1. Check the cable and the address.');
    assert.equal(clock.countTimers(), 0);
  });
});
