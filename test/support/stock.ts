import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, startProcess } from './bridge';
import { scratchFolder } from './cleanup';
import { freePort } from './sockets';
import { fileSpeaker } from './sound';

/** Node-RED as its own command starts it, by default the checkout's with this package. A flow of null is none. */
export async function startStock(
  flow,
  {
    settings = {},
    userDir = scratchFolder(),
    command = [process.execPath, require.resolve('node-red/red.js')],
    env = {},
    spawn = {},
  } = {},
) {
  const port = await freePort();
  const telemetry = { enabled: false, updateNotification: false };
  const all = { uiHost: '127.0.0.1', uiPort: port, flowFile: 'flows.json', nodesDir: root, telemetry, ...settings };
  writeFileSync(join(userDir, 'settings.js'), `module.exports = ${JSON.stringify(all)};`);
  if (flow) writeFileSync(join(userDir, 'flows.json'), JSON.stringify(flow));
  const [program, ...args] = command;
  const options = {
    cwd: userDir,
    env: { PATH: process.env.PATH, ALSA_CONFIG_PATH: fileSpeaker('/dev/null').config, ...env },
    ...spawn,
  };
  const started = await startProcess(program, [...args, '--no-telemetry', '-u', userDir], /Started flows/, options);
  return { ...started, userDir, url: `http://127.0.0.1:${port}` };
}
