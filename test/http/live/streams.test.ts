import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { createInterface } from 'node:readline';
import { Streams } from '../../../nodes/http/live/streams';
import { onCleanup } from '../../support/cleanup';
import { Collector } from '../../support/collector';

describe("the pages' streams", () => {
  it('drop a phone that has stalled, and go on for the others', async () => {
    let lap = 0;
    const streams = new Streams(() => ({ head: { lap, filler: String(lap % 10).repeat(lap === 0 ? 1 : 1_000_000) } }));
    const closed = new Collector();
    const server = createServer((request, response) =>
      streams.add(
        request,
        response.on('close', () => closed.push(request.url)),
      ),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onCleanup(() => (streams.close(), server.close()));
    const open = async (path) =>
      (await once(get({ host: '127.0.0.1', port: server.address().port, path, agent: false }), 'response'))[0].on(
        'error',
        () => {},
      );
    await open('/stalled');
    const events = new Collector();
    createInterface({ input: await open('/reading') })
      .on('error', () => {})
      .on('line', (line) => line && events.push(JSON.parse(line.slice(5)).set?.head.lap));
    while (closed.items.length === 0) {
      lap++;
      streams.changed();
      await events.find((seen) => seen === lap);
    }
    assert.deepEqual(closed.items, ['/stalled']);
  });
});
