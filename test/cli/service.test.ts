import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deskPassword } from '../../cli/launcher/desk-password';
import { unitFile, withSettings } from '../../cli/service/unit';
import { root } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { needs } from '../support/needs';

describe('the service', () => {
  it('keeps the settings that it was not given, and quotes the others as systemd reads them', () => {
    const given = new Map([
      ['AMB_IP', 'auto'],
      ['AMB_DESK_PASSWORD', 'a "b" $c\\'],
    ]);
    assert.equal(
      withSettings('# ours\nAMB_IP=192.0.2.10\nAMB_GATE=9992\n', given),
      '# ours\nAMB_GATE=9992\nAMB_IP="auto"\nAMB_DESK_PASSWORD="a \\"b\\" \\$c\\\\"\n',
    );
  });

  it('refuses a bad setting before it touches anything', () => {
    const command = [join(root, 'dist/cli/amb-timing.js'), 'service', 'install'];
    const { status, stderr } = spawnSync(process.execPath, command, {
      env: { PATH: '', VOLUME: 'loud' },
      encoding: 'utf8',
    });
    assert.deepEqual([status, /VOLUME/.test(stderr)], [1, true]);
  });

  it('does not take a zeroed file for the password', () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'desk-password.txt'), Buffer.alloc(11));
    const { password } = deskPassword(folder, undefined);
    assert.match(password, /^[a-z]{10}$/);
    assert.equal(readFileSync(join(folder, 'desk-password.txt'), 'utf8'), `${password}\n`);
  });

  describe('as a unit', () => {
    needs('systemd-analyze');

    it('names the real node and the clone, whatever their folders are called', () => {
      const folder = scratchFolder();
      const clone = join(folder, '100% timer');
      mkdirSync(clone);
      symlinkSync(process.execPath, join(clone, 'node'));
      const unit = unitFile({ user: 'root', node: join(clone, 'node'), clone });
      assert.ok(
        unit.includes(
          `ExecStart="${folder}/100%% timer/node" --max-old-space-size=512 "${folder}/100%% timer/dist/cli/launcher/start.js"`,
        ),
      );
      writeFileSync(join(folder, 'lap-timer.service'), unit);
      execFileSync('systemd-analyze', ['verify', join(folder, 'lap-timer.service')], { stdio: 'pipe' });
    });
  });
});
