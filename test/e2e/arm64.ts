// `npm run test:arm64`: times the kart recording on Debian's arm64 Node.js, emulated. As root on Debian, type:
//   apt install mmdebstrap qemu-user-static
//   mmdebstrap --variant=extract --arch=arm64 --include=nodejs trixie ../arm64
//   ln -s usr/lib ../arm64/lib
//   AMB_ARM64_ROOT=../arm64 npm run test:arm64
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bridgeEnv, root, startProcess } from '../support/bridge';
import { captures } from '../support/needs';
import { lineClient, tcpServer } from '../support/sockets';
import { pick } from '../support/track';

describe('the example on arm64, under qemu-user', function () {
  this.timeout(900_000);

  it('times the 76 laps of the kart recording exactly', async () => {
    const armRoot = process.env.AMB_ARM64_ROOT;
    assert.ok(armRoot, "Set AMB_ARM64_ROOT to the folder into which Debian's arm64 nodejs is unpacked");
    const node = ['-L', armRoot, join(armRoot, 'usr/bin/node')];
    assert.equal(String(execFileSync('qemu-aarch64-static', [...node, '-p', 'process.arch'])), 'arm64\n');

    const decoder = await tcpServer();
    const env = await bridgeEnv({ AMB_IP: '127.0.0.1', AMB_PORT: decoder.port, TALK_ENABLE: 'false' });
    await startProcess('qemu-aarch64-static', [...node, join(root, 'dist/cli/launcher/start.js')], /^Data /, { env });
    const listener = await lineClient(env.CMD_PORT);
    await listener.ask('/listen');
    await decoder.connections.count(1);
    const bytes = Buffer.from(readFileSync(join(captures, 'karts.hex'), 'utf8').replace(/\s/g, ''), 'hex');
    decoder.connections.items.at(-1).write(bytes);
    await listener.laps.count(76);
    assert.deepEqual(
      listener.laps.items.map((lap) => pick(lap, ['passingNumber', 'transponder', 'lapTimeMs'])),
      JSON.parse(readFileSync(join(captures, 'karts.laps.json'), 'utf8')),
    );
  });
});
