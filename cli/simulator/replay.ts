import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeText } from '../../nodes/base/text-encoding';
import { readSmallFile } from '../../nodes/base/user-file';
import { RECORDING_HEADER } from '../../nodes/timing/decoder/recorder';
import type { DecoderRecord } from '../../nodes/timing/decoder/records';
import { StreamReader } from '../../nodes/timing/decoder/stream-reader';
import { STATUS_INTERVAL_MS } from './frames';
import { LoopbackServer } from './loopback-server';

const MAX_RECORDING_BYTES = 10_000_000;
/** A longer step of the decoder's clock is taken for a reset. */
const MAX_PAUSE_MS = 3_600_000;

interface Piece {
  bytes: Buffer;
  atMs: number;
  isStatus: boolean;
}

/** The bytes of a recording that is binary, or hex with any spacing. */
function recordingBytes(file: Buffer): Buffer {
  const hex = decodeText(file, () => 'windows-1252').replace(/0x|[\s,:]/gi, '');
  if (/[^\da-f]/i.test(hex)) return file;
  if (hex.length % 2 === 1) throw new Error('It has an odd number of hex digits.');
  return Buffer.from(hex, 'hex');
}

/** Cuts a recording after each record, damage included. It holds no times of arrival, so they are worked out. */
export function schedule(bytes: Buffer): Piece[] {
  const pieces: Piece[] = [];
  let from = 0;
  let until = 0;
  let nowMs = 0;
  let lastStatusMs = -STATUS_INTERVAL_MS;
  let lastPassing: { atMs: number; clockMs: number } | undefined;
  const record = (found: DecoderRecord): void => {
    if (found.type === 'status') {
      nowMs = Math.max(nowMs, lastStatusMs + STATUS_INTERVAL_MS);
      lastStatusMs = nowMs;
    }
    if (found.type === 'passing' && found.decoderTimeUs !== null) {
      const clockMs = found.decoderTimeUs / 1000;
      if (lastPassing && clockMs - lastPassing.clockMs < MAX_PAUSE_MS)
        nowMs = Math.max(nowMs, lastPassing.atMs + clockMs - lastPassing.clockMs);
      lastPassing = { atMs: nowMs, clockMs };
    }
    pieces.push({ bytes: bytes.subarray(from, until), atMs: nowMs, isStatus: found.type === 'status' });
    from = until;
  };
  const reader = new StreamReader({ record, damaged: () => undefined }, true);
  while (until < bytes.length) reader.push(bytes.subarray(until, ++until));
  if (pieces.length === 0) throw new Error('It holds no P3 or P98 record, neither as bytes nor as hex.');
  return [...pieces, { bytes: bytes.subarray(from), atMs: nowMs, isStatus: false }];
}

/** A recording from the dialog says when each piece came, so it needs no record that we can read. */
function timedPieces(file: Buffer): Piece[] | undefined {
  const [header = '', ...lines] = decodeText(file, () => 'windows-1252')
    .trim()
    .split(/\r\n?|\n/);
  if (header.trim() !== RECORDING_HEADER) return undefined;
  return lines.flatMap((line, index) => {
    const [, atMs, hex = ''] = /^\s*(\d+)\s+((?:[\da-f]{2})+)\s*$/i.exec(line) ?? [];
    if (atMs === undefined && line.trim() !== '') throw new Error(`Line ${index + 2} is not a time and bytes in hex.`);
    const bytes = Buffer.from(hex, 'hex');
    const kinds: string[] = [];
    new StreamReader({ record: ({ type }) => void kinds.push(type), damaged: () => undefined }, true).push(bytes);
    return atMs === undefined ? [] : { bytes, atMs: Number(atMs), isStatus: kinds.join() === 'status' };
  });
}

/** Plays the recording to each client from its beginning. */
export function replayServer(path: string, speed: number): LoopbackServer {
  const file = readSmallFile(path, MAX_RECORDING_BYTES);
  const pieces = timedPieces(file) ?? schedule(recordingBytes(file));
  const lastStatus = pieces.findLast((piece) => piece.isStatus);
  const play = async (socket: Socket): Promise<void> => {
    const gone = new AbortController();
    socket.once('close', () => gone.abort());
    const startMs = performance.now();
    for (const { bytes, atMs } of pieces) {
      const waitMs = startMs + atMs / speed - performance.now();
      if (waitMs > 0) await sleep(waitMs, undefined, gone);
      server.write(socket, bytes);
    }
    // Falling silent would trip the client's watchdog, and start the recording again.
    while (lastStatus) server.write(socket, await sleep(STATUS_INTERVAL_MS, lastStatus.bytes, gone));
  };
  const server = new LoopbackServer((socket) => void play(socket).catch(() => socket.destroy()));
  return server;
}
