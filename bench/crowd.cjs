// 99 listeners, one of which never reads, and 30 connections that receive what an open dashboard does.
const { once } = require('node:events');
const { connect } = require('node:net');
const WebSocket = require('ws');

const [url, port] = process.argv.slice(2);
const [laps, views] = [Array(98).fill(0), Array(30).fill(0)];

async function listen(index) {
  const socket = connect(Number(port), '127.0.0.1').on('error', () => {});
  socket.write('/listen\n');
  await once(socket, 'data');
  if (index < laps.length) socket.on('data', (chunk) => (laps[index] += String(chunk).split('\n').length - 1));
  else socket.pause();
}

// Socket.IO by hand: 0 opens, 40 joins, 2 is a ping and 3 its answer. The dashboard admits polling first, then upgrades.
async function openDashboard(index) {
  const base = `${url}/dashboard/socket.io/?EIO=4`;
  const { sid } = JSON.parse((await (await fetch(`${base}&transport=polling`)).text()).slice(1));
  await fetch(`${base}&transport=polling&sid=${sid}`, { method: 'POST', body: '40' });
  const socket = new WebSocket(`${base.replace('http', 'ws')}&transport=websocket&sid=${sid}`).on('error', () => {});
  await once(socket, 'open');
  socket.send('2probe');
  await once(socket, 'message');
  socket.send('5');
  socket.on('message', (data) =>
    String(data) === '2' ? socket.send('3') : (views[index] += Number(String(data).startsWith('42["msg-input'))),
  );
}

const times = (count, start) => Array.from({ length: count }, (_, index) => start(index));
Promise.all([...times(99, listen), ...times(30, openDashboard)]).then(() => process.send('ready'));
process.on('message', () => process.send({ laps, views }));
