// Preloaded into Node-RED: logs what has really been synced, so that a test can discard the rest as a power cut would.
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');

const { open, rename, rm } = fs.promises;
const note = (event) => fs.appendFileSync(process.env.AMB_SYNC_LOG, `\n${JSON.stringify(event)}`);

fs.promises.open = async (path, ...rest) => {
  const handle = await open(path, ...rest);
  for (const method of ['sync', 'datasync']) {
    const sync = handle[method].bind(handle);
    handle[method] = async () => {
      const stats = fs.fstatSync(handle.fd);
      const event = stats.isDirectory() ? { path, names: fs.readdirSync(path) } : { path, size: stats.size };
      // As slow as an SD card, so that kills do land between a write and its sync.
      await sleep(Number(process.env.AMB_SYNC_DELAY_MS ?? 0));
      while (fs.existsSync(`${process.env.AMB_SYNC_LOG}.stall`)) await sleep(20);
      await sync();
      note(event);
    };
  }
  return handle;
};

fs.promises.rename = async (from, to) => {
  note({ path: to, size: null });
  await rename(from, to);
  note({ path: to, sizeOf: from });
};

fs.promises.rm = async (path, options) => {
  await rm(path, options);
  note({ path, size: 0 });
};
