// Listeners, the last of which never reads, and connections that receive what an open page does.
const { once } = require('node:events');
const { get } = require('node:http');
const { connect } = require('node:net');

const [url, port, listeners, pages] = process.argv.slice(2);
const [laps, bytes] = [Array(Math.max(0, listeners - 1)).fill(0), Array(Number(pages)).fill(0)];

async function listen(index) {
  const socket = connect(Number(port), '127.0.0.1').on('error', () => {});
  socket.write('/listen\n');
  await once(socket, 'data');
  if (index < laps.length) socket.on('data', (chunk) => (laps[index] += String(chunk).split('\n').length - 1));
  else socket.pause();
}

async function openPage(index) {
  const socket = (
    await once(
      get(`${url}/amb/events`, { agent: false }).on('error', () => {}),
      'response',
    )
  )[0]
    .resume()
    .on('error', () => {}).socket;
  socket.on('data', (chunk) => (bytes[index] += chunk.length));
}

const times = (count, start) => Array.from({ length: Number(count) }, (_, index) => start(index));
Promise.all([...times(listeners, listen), ...times(pages, openPage)]).then(() => process.send('ready'));
process.on('message', () => process.send({ laps, bytes }));
