import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { onCleanup, sharedByFile } from './cleanup';
import { findProgram } from './needs';

const sharedBrowser = sharedByFile(async () => {
  const args = ['--host-resolver-rules=MAP timer.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--disable-gpu'];
  // The shell is the same browser without its windows, and opens a page for a quarter of the work.
  const executablePath = findProgram('chromium-headless-shell') ?? findProgram('chromium');
  const browser = await chromium.launch({ executablePath, args });
  onCleanup(() => browser.close());
  return browser;
});

/** A page in Chromium that can reach loopback, also as `timer.test`, and nothing else. `errors` gathers its uncaught exceptions. */
export async function openPage(options = {}) {
  const browser = await sharedBrowser();
  const context = await browser.newContext({ locale: 'en-GB', viewport: { width: 1500, height: 1000 }, ...options });
  onCleanup(() => context.close());
  const page = await context.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message)).setDefaultTimeout(15_000);
  return { page, errors };
}

/** Saves a screenshot if AMB_SCREENSHOTS names a folder. */
export async function screenshot(target, name, options = {}) {
  const folder = process.env.AMB_SCREENSHOTS;
  if (folder)
    await target.screenshot({
      path: join(folder, `${name}.png`),
      animations: 'disabled',
      // The timer's own page allows no inline style.
      style: target.url?.().includes('/amb/') ? undefined : '#red-ui-notifications { display: none }',
      ...options,
    });
}

/** Saves a printed page beside the screenshots. */
export function keepSheet(pdf, name) {
  if (process.env.AMB_SCREENSHOTS) writeFileSync(join(process.env.AMB_SCREENSHOTS, `${name}.pdf`), pdf);
}
