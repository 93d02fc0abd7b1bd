#!/usr/bin/env node
import { exitWith } from './failure';
import { MIGRATE_USAGE, migrate } from './migrate';
import { RESTORE_USAGE, restore } from './restore';
import { SIMULATE_USAGE, simulate } from './simulate';

const USAGE = `Usage:\n\n${MIGRATE_USAGE}\n\n${RESTORE_USAGE}\n\n${SIMULATE_USAGE}`;

async function main([command, ...args]: string[]): Promise<void> {
  if ([command, ...args].some((word) => word === '--help' || word === '-h')) console.log(USAGE);
  else if (command === 'simulate') await simulate(args);
  else if (command === 'restore') restore(args);
  else if (command === 'migrate') migrate(args);
  else throw new Error(USAGE);
}

main(process.argv.slice(2)).catch(exitWith);
