// Preloaded into Node-RED: reports its memory and CPU time to the benchmark.
process.on('message', (request) => {
  if (request === 'collect') globalThis.gc();
  const { user, system } = process.cpuUsage();
  process.send({ ...process.memoryUsage(), cpuMs: (user + system) / 1000 });
});
