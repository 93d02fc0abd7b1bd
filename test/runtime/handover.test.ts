import assert from 'node:assert/strict';
import { Handover } from '../../nodes/runtime/handover';

class Store {
  isBroken = false;
  closes = 0;
  finish = () => {};

  close() {
    this.closes++;
    return new Promise<void>((resolve) => (this.finish = resolve));
  }
}
const claim = { key: 'folder', kind: Store, make: () => new Store() };

describe('the handover', () => {
  it('gives a successor what is still closing, and keeps it for that one', async () => {
    const handover = new Handover();
    const first = handover.take(claim);
    const closed = handover.close('folder');
    assert.equal(handover.take(claim), first);
    first.finish();
    await closed;
    assert.throws(() => handover.take(claim), /Another node already uses the folder/);
  });

  it('closes what no successor takes, and what is broken', () => {
    const handover = new Handover();
    const broken = Object.assign(handover.take(claim), { isBroken: true });
    handover.park('folder');
    const second = handover.take(claim);
    handover.park('folder');
    void handover.closeParked();
    assert.deepEqual([second === broken, broken.closes, second.closes], [false, 1, 1]);
  });
});
