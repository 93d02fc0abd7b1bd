import { readConfigFile } from './club/config-file';
import { applySettings, exampleFlow } from './club/flow';
import { warn } from './failure';

export const MIGRATE_USAGE = `amb-timing migrate FILE            prints the example flow with the settings of AMB-Listener.dll.config`;

export function migrate([path, ...rest]: string[]): void {
  if (path === undefined || rest.length > 0) throw new Error(`Usage: ${MIGRATE_USAGE}`);
  const club = readConfigFile(path, warn);
  const flow = exampleFlow();
  applySettings(flow, club, warn);
  if (!club.AMB_IP) warn("AMB_IP is not set. Type the decoder's address into amb-decoder-in.");
  if (club.HTTPD_PORT)
    console.error(
      `Note: HTTPD_PORT (${club.HTTPD_PORT}) is no part of a flow. The page is /amb/ on Node-RED's own port.`,
    );
  console.log(JSON.stringify(flow, null, 2));
}
