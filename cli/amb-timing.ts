#!/usr/bin/env node
import { exitWith } from './failure';
import { migrate, MIGRATE_USAGE } from './migrate';
import { restore, RESTORE_USAGE } from './restore';
import { service, SERVICE_USAGE } from './service/service';
import { simulate, SIMULATE_USAGE } from './simulate';

const USAGE = `Usage:\n\n${MIGRATE_USAGE}\n\n${RESTORE_USAGE}\n\n${SERVICE_USAGE}\n\n${SIMULATE_USAGE}`;

async function main([command, ...args]: string[]): Promise<void> {
  if ([command, ...args].some((word) => word === '--help' || word === '-h')) console.log(USAGE);
  else if (command === 'simulate') await simulate(args);
  else if (command === 'restore') restore(args);
  else if (command === 'service') service(args);
  else if (command === 'migrate') migrate(args);
  else throw new Error(USAGE);
}

main(process.argv.slice(2)).catch(exitWith);
