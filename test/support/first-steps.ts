import assert from 'node:assert/strict';
import { openEditor } from './editor';
import { freePort } from './sockets';

/** Imports `bridge`, deploys it without opening a dialog, and sees simulated laps. Resolves to the editor. */
export async function deploySimulatedBridge(url, uploadUrl = '') {
  const editor = await openEditor(url);
  const { page } = editor;
  await editor.importExample('bridge');
  assert.deepEqual(await editor.invalidTypes(), []);
  // Only because a test may not take a fixed port.
  const address = JSON.stringify({ port: await freePort(), host: '127.0.0.1' });
  await page.evaluate(`void Object.assign(RED.nodes.filterNodes({ type: 'tcp-command-server' })[0], ${address})`);
  await page.evaluate(`RED.nodes.filterNodes({ type: 'http request' })[0].url = '${uploadUrl}'`);
  await editor.deploy();
  assert.equal(await editor.deployNotice(), 'Successfully deployed');
  await page.getByText(/simulated cars: \d+ passings/).waitFor();

  const dashboard = await page.context().newPage();
  await dashboard.goto(`${url}/dashboard/latest`);
  await dashboard.getByRole('cell', { name: 'Red Rocket' }).first().waitFor();
  await dashboard.goto(`${url}/dashboard/laps`);
  await dashboard.frameLocator('iframe').getByText('these laps are simulated').waitFor();
  await dashboard.frameLocator('iframe').locator('.board').getByText('Blue Comet').first().waitFor();
  await dashboard.close();
  return editor;
}
