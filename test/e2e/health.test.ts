import assert from 'node:assert/strict';
import { deploy, releasedFlow, startTimedTrack } from '../support/bridge';
import { eventually } from '../support/collector';
import { clubServer } from '../support/sockets';

const remove = (type) => (flow) =>
  void flow.splice(
    flow.findIndex((node) => node.type === type),
    1,
  );

describe("a node's health", function () {
  this.timeout(60_000);

  for (const [name, flow] of [
    ['the example', undefined],
    ["release 1's flow, which has no track", releasedFlow()],
  ]) {
    it(`ends with the node, in ${name}`, async () => {
      const server = await clubServer();
      server.answer = () => 503;
      const { bridge, drive } = await startTimedTrack({ REMOTE_HTTP_URL: server.url }, { flow });
      drive(25_000);
      await eventually(async () => (await bridge.get('/amb/health')).upload?.backlog === 1);
      await deploy(bridge, 'nodes', remove('amb-outbox'));
      assert.equal((await bridge.get('/amb/health')).upload, null);
    });
  }

  it('of the speaker ends with it too', async () => {
    const { bridge } = await startTimedTrack();
    assert.equal((await bridge.get('/amb/health')).speaker.volume, 80);
    await deploy(bridge, 'full', remove('amb-talk'));
    assert.equal((await bridge.get('/amb/health')).speaker, null);
  });
});
