// `npm run bench`, or `npm run bench -- decoding memory` for some. docs/figures.md has the method and the results.
import { cpus, totalmem } from 'node:os';
import { cleanUpFile } from '../test/support/cleanup';
import { beep } from './beep';
import { championship } from './championship';
import { commentary } from './commentary';
import { decoding } from './decoding';
import { firstStart } from './first-start';
import { disk, memory, sizes } from './footprint';
import { lapCost, rename, season, startUp, strike } from './history';
import { crowd, listening, speaking, streams } from './latency';
import { deskCommand, longResult } from './long-views';
import { meeting } from './meeting';
import { overload } from './overload';
import { page } from './page';
import { race } from './race';

const BENCHMARKS = {
  decoding,
  lapCost,
  listening,
  crowd,
  streams,
  page,
  speaking,
  startUp,
  rename,
  season,
  strike,
  race,
  meeting,
  championship,
  deskCommand,
  longResult,
  beep,
  commentary,
  sizes,
  firstStart,
  disk,
  memory,
  overload,
};

async function run(names: string[]): Promise<void> {
  const unknown = names.find((name) => !(name in BENCHMARKS));
  if (unknown) throw new Error(`There is no benchmark ${unknown}. Choose from: ${Object.keys(BENCHMARKS).join(', ')}`);
  console.log(
    `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node.js ${process.version}`,
  );
  for (const name of names) {
    try {
      await BENCHMARKS[name]();
    } finally {
      await cleanUpFile();
    }
  }
}

run(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS)).catch((error) => {
  console.error(error);
  process.exit(1);
});
