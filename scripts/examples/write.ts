// `npm run examples`
import { writeFileSync } from 'node:fs';
import { examples } from './examples';

for (const [file, json] of examples()) writeFileSync(file, json);
