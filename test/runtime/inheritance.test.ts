import assert from 'node:assert/strict';
import { Inheritance } from '../../nodes/runtime/inheritance';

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

describe('the inheritance', () => {
  it('gives a successor what is still closing, and keeps it for that one', async () => {
    const inheritance = new Inheritance();
    const first = inheritance.take(claim);
    const closed = inheritance.close('folder');
    assert.equal(inheritance.take(claim), first);
    first.finish();
    await closed;
    assert.throws(() => inheritance.take(claim), /Another node already uses the folder/);
  });

  it('closes what no successor takes, and what is broken', () => {
    const inheritance = new Inheritance();
    const broken = Object.assign(inheritance.take(claim), { isBroken: true });
    inheritance.park('folder');
    const second = inheritance.take(claim);
    inheritance.park('folder');
    void inheritance.closeParked();
    assert.deepEqual([second === broken, broken.closes, second.closes], [false, 1, 1]);
  });
});
