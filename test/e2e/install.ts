// `npm run test:install`: installs the package as users do, outside the checkout. It needs the npm registry.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import manifest from '../../package.json';
import { example, root, simulatedDecoder } from '../support/bridge';
import { openPage } from '../support/browser';
import { eventually } from '../support/collector';
import { openEditor } from '../support/editor';
import { deploySimulatedBridge } from '../support/first-steps';
import { findProgram } from '../support/needs';
import { freePort, lineClient } from '../support/sockets';
import { startStock } from '../support/stock';
import { visitDashboard, visitorCases } from '../support/visitor';

/** The oldest that is accepted goes with the older Node-RED. `npm test` has the locked one on 4.1. */
const DASHBOARDS = { '4.1': '1.14.0', '5': 'latest' };
// What `npm run` sets would point the inner npm back at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package|lifecycle)|^INIT_CWD$/.test(name)),
);

describe('installing the package', function () {
  this.timeout(600_000);
  let scratch, tarball;
  const hosts = {};

  function install(folder, packages, node = process.execPath) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{"private":true}');
    const options = {
      cwd: folder,
      env: { ...env, PATH: dirname(node) + delimiter + env.PATH },
      stdio: 'pipe' as const,
    };
    if (packages.length > 0)
      execFileSync('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages], options);
    return folder;
  }

  /** Node-RED 5 needs Node.js 22, which Debian 12 lacks. */
  function findNode22() {
    if (env.AMB_NODE_22) return resolve(env.AMB_NODE_22);
    const micromamba = findProgram('micromamba');
    assert.ok(micromamba, 'Node-RED 5 needs Node.js 22: set AMB_NODE_22 to its `node` program, or install micromamba');
    const prefix = join(scratch, 'node-22');
    execFileSync(micromamba, ['create', '-qy', '-p', prefix, '--override-channels', '-c', 'conda-forge', 'nodejs=22']);
    return join(prefix, 'bin/node');
  }

  before(() => {
    scratch = mkdtempSync(join(tmpdir(), 'amb-install-'));
    const node22 = findNode22();
    execFileSync('npm', ['pack', '--pack-destination', scratch], { cwd: root, stdio: 'pipe' });
    tarball = join(scratch, `${manifest.name}-${manifest.version}.tgz`);

    for (const [version, node] of [
      ['4.1', process.execPath],
      ['5', node22],
    ]) {
      hosts[version] = {
        node,
        folder: install(join(scratch, `node-red-${version}`), [`node-red@${version}`], node),
      };
    }
  });
  after(() => rmSync(scratch, { recursive: true, force: true }));

  async function startNodeRed(version, userDir) {
    const { node, folder } = hosts[version];
    const command = [node, join(folder, 'node_modules/node-red/red.js')];
    const nodeRed = await startStock([], {
      userDir,
      command,
      env,
      settings: { nodesDir: undefined, editorTheme: { tours: false, palette: { catalogues: [] } } },
    });
    assert.ok(nodeRed.log.items.some((line) => line.includes(`Node-RED version: v${version}.`)));
    return nodeRed;
  }

  /** The example's dashboard nodes are left out where there is no dashboard. */
  async function assertWorks({ url, log }, userDir, { hasDashboard = false } = {}) {
    const get = async (path, headers = {}) => {
      const response = await fetch(url + path, { headers });
      assert.equal(response.status, 200, path);
      return response.text();
    };
    const { name } = manifest;
    for (const node of Object.keys(manifest['node-red'].nodes)) {
      if (node !== 'amb-track')
        assert.equal(await get(`/icons/${name}/${node}.svg`), readFileSync(join(root, 'icons', `${node}.svg`), 'utf8'));
      for (const language of ['en-US', 'de', 'ja']) {
        const source = (file) => readFileSync(join(root, 'locales', language, file), 'utf8');
        assert.deepEqual(
          JSON.parse(await get(`/nodes/${name}/${node}/messages?lng=${language}`)).label,
          JSON.parse(source(`${node}.json`)).label,
        );
        assert.ok(
          (await get(`/nodes/${name}/${node}`, { Accept: 'text/html', 'Accept-Language': language })).includes(
            source(`${node}.html`).trim(),
          ),
        );
      }
    }
    await Promise.all(
      [`/resources/${name}/dialog.js`, `/library/examples/flows/${name}/bridge`].map((path) => get(path)),
    );

    const [{ decoder, port, connected }, commandPort] = [await simulatedDecoder(), await freePort()];
    const flow = example(
      'bridge',
      { 'amb-decoder-in': { host: '127.0.0.1', port }, 'tcp-command-server': { host: '127.0.0.1', port: commandPort } },
      join(userDir, 'node_modules', name),
    ).filter(({ type }) => hasDashboard || !type.startsWith('ui-'));
    await fetch(`${url}/flows`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(flow),
    });
    await connected();
    const { ask, laps } = await eventually(() => lineClient(commandPort).catch(() => null));
    assert.deepEqual(
      [await ask('/listen'), await ask('/talk 1'), await ask('/tu')],
      ['OK listening', 'OK spoke 1', 'ERR no upload URL is set in the http request node'],
    );
    for (const atMs of [0, 23_456]) decoder.pass({ transponder: 1234567, atMs, strength: 100, hits: 30 });
    assert.equal((await laps.next()).lapTimeMs, 23_456);
    assert.equal(JSON.parse(await get('/amb/board'))[0].bestMs, 23_456);
    const { page, errors } = await openPage();
    await page.goto(url + (hasDashboard ? '/dashboard' : '/amb/'));
    await (hasDashboard ? page.frameLocator('iframe') : page).locator('.board').getByText('23.456').first().waitFor();
    assert.deepEqual([errors, (await get('/amb/licences.txt')).match(/MIT License/g).length], [[], 2]);
    assert.deepEqual(
      log.items.filter((line) => line.includes('[error]')),
      [],
    );
  }

  it('works on Node-RED 4.1, from the tarball uploaded in the palette manager', async () => {
    const userDir = install(join(scratch, 'upload'), []);
    const nodeRed = await startNodeRed('4.1', userDir);
    const body = new FormData();
    body.append('tarball', new Blob([readFileSync(tarball)]), 'package.tgz');
    assert.equal((await fetch(`${nodeRed.url}/nodes`, { method: 'POST', body })).status, 200);
    await assertWorks(nodeRed, userDir);
  });

  it('deploys with no warning when the dashboard is installed after the import', async () => {
    const userDir = install(join(scratch, 'later'), [tarball]);
    const { url } = await startNodeRed('4.1', userDir);
    const { page, field, ...editor } = await openEditor(url);
    await editor.importExample('bridge');
    const body = JSON.stringify({ module: '@flowfuse/node-red-dashboard', version: '1.31.0' });
    const installed = await fetch(`${url}/nodes`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body,
    });
    assert.equal(installed.status, 200);
    await page.waitForFunction(`RED.nodes.filterNodes({ type: 'unknown' }).length === 0`);
    for (const type of ['amb-decoder-in', 'tcp-command-server']) {
      await editor.open(type);
      await field('host').fill('127.0.0.1');
      await field('port').fill(String(await freePort()));
      await editor.close();
    }
    await editor.deploy();
    assert.equal(await editor.deployNotice(), 'Successfully deployed');
  });

  it('works on Node-RED 5 with Node.js 22, from the tarball by npm, and so does its command', async () => {
    const userDir = install(join(scratch, 'npm'), [tarball], hosts['5'].node);
    await assertWorks(await startNodeRed('5', userDir), userDir);
    const printed = execFileSync(
      join(userDir, 'node_modules/.bin/amb-timing'),
      ['migrate', join(root, 'test/fixtures/AMB-Listener.dll.config')],
      { stdio: 'pipe' },
    );
    assert.equal(JSON.parse(String(printed)).find(({ type }) => type === 'amb-talk').volume, 65);
  });

  for (const [version, dashboard] of Object.entries(DASHBOARDS)) {
    it(`works in dashboard ${dashboard} on Node-RED ${version}, and guards it`, async () => {
      const packages = [tarball, `@flowfuse/node-red-dashboard@${dashboard}`];
      const userDir = install(join(scratch, `guard-${version}`), packages, hosts[version].node);
      const fresh = await startNodeRed(version, userDir);
      await deploySimulatedBridge(fresh.url);
      await fresh.stop();
      const first = await startNodeRed(version, userDir);
      await assertWorks(first, userDir, { hasDashboard: true });
      await first.stop();
      rmSync(join(userDir, 'amb-timing'), { recursive: true });
      const visitor = await visitDashboard(await startNodeRed(version, userDir));
      for (const check of Object.values(visitorCases)) await check(visitor);
      assert.ok(!visitor.log.items.some((line) => line.includes('cannot guard')));
    });
  }

  it('works from a git URL', async () => {
    const userDir = install(join(scratch, 'git'), ['--allow-git=all', `git+${pathToFileURL(root)}`]);
    await assertWorks(await startNodeRed('4.1', userDir), userDir);
  });
});
