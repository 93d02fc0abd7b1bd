// Preloaded into Node-RED: the host's date is off by the milliseconds in a file, which a test can change.
const { readFileSync } = require('node:fs');

const RealDate = Date;
const now = () => RealDate.now() + Number(readFileSync(process.env.AMB_DATE_OFFSET_FILE, 'utf8'));

globalThis.Date = new Proxy(RealDate, {
  construct: (target, args) => new target(...(args.length > 0 ? args : [now()])),
  get: (target, name) => (name === 'now' ? now : target[name]),
});
