// The baseline for speaking: an otherwise empty Node.js that starts aplay with a call's worth of samples.
const { spawn } = require('node:child_process');

const samples = Buffer.alloc(64_000, 1);
process.on('message', () =>
  spawn('aplay', ['-q', '-t', 'raw', '-f', 'S16_LE', '-r', '16000', '-c', '1']).stdin.end(samples),
);
