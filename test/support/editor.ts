import { openPage } from './browser';

/**
 * Node-RED's editor, used as a person would. It takes two clicks within 400 ms on any tabs, or within 650 ms on a node,
 * for a double click. A fast machine does that by accident, so only one tab is ever clicked, and no node.
 */
export async function openEditor(url, options = {}) {
  const { page, errors } = await openPage({ viewport: { width: 1700, height: 1250 }, ...options });
  await page.goto(url);
  await page.locator('.red-ui-palette-node[data-palette-type="amb-talk"]').waitFor({ state: 'attached' });
  await page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });
  // Nobody watches, and each frame of an animation is drawn in software.
  await page.addStyleTag({ content: '* { transition: none !important; animation: none !important }' });
  await page.evaluate('$.fx.off = true');
  const tray = page.locator('.red-ui-tray');
  let [drops, imports] = [0, 0];

  return {
    page,
    errors,
    tray,
    field: (name) => page.locator(`#node-input-${name}`),
    invalidTypes: () =>
      page.evaluate(`RED.nodes.filterNodes({}).filter((node) => !node.valid).map((node) => node.type)`),
    async importExample(name) {
      if (imports++ === 0) {
        await page.locator('#red-ui-header-button-sidemenu').click();
        await page.locator('#menu-item-import').click();
        await page.locator('#red-ui-tab-red-ui-clipboard-dialog-import-tab-examples').click();
      } else await page.evaluate(`RED.actions.invoke('core:show-examples-import-dialog')`);
      const tree = page.locator('#red-ui-clipboard-dialog-import-tab-examples');
      const entry = tree.getByText(name, { exact: true });
      await tree.getByText('node-red-contrib-amb-timing').waitFor();
      if (!(await entry.isVisible())) await tree.getByText('node-red-contrib-amb-timing').click();
      await entry.click();
      const flows = await page.evaluate('RED.nodes.getWorkspaceOrder().length');
      await page.locator('#red-ui-clipboard-dialog-ok').click();
      await page.waitForFunction(`RED.nodes.getWorkspaceOrder().length > ${flows}`);
      await page.evaluate(`RED.workspaces.show(RED.nodes.getWorkspaceOrder()[${flows}])`);
      await page.locator('#red-ui-workspace-chart .red-ui-flow-node-label').first().waitFor();
    },
    async drag(type) {
      const source = page.locator(`.red-ui-palette-node[data-palette-type="${type}"]`);
      await source.hover();
      await page.mouse.down();
      await page.mouse.move(500, 120 + 80 * drops++, { steps: 8 });
      await page.mouse.up();
    },
    async open(type) {
      await page.evaluate(`RED.view.select(RED.nodes.filterNodes({ type: '${type}' })[0].id); RED.view.focus()`);
      await page.keyboard.press('Enter');
      await page.locator('#node-input-name').waitFor();
      await page.waitForFunction(`$('.red-ui-tray').css('right') === '0px'`);
      for (const summary of await page.locator('.amb-dialog details:not([open]) summary').all()) await summary.click();
    },
    async close(button = 'ok') {
      await page.locator(`#node-dialog-${button}`).click();
      await tray.waitFor({ state: 'detached' });
      await page.locator('#red-ui-editor-shade').waitFor({ state: 'hidden' });
    },
    deployNotice: () => page.locator('.red-ui-notification').filter({ hasText: 'Successfully deployed' }).innerText(),
    async deploy() {
      await Promise.all([
        page.waitForResponse((response) => response.url().endsWith('/flows') && response.ok()),
        page.locator('#red-ui-header-button-deploy').click(),
      ]);
    },
  };
}
