import { Problem } from './texts';

export const MAX_LOGO_BYTES = 300_000;
/** A small file can still unpack to more than a TV's browser has memory for. */
const MAX_PIXELS_A_SIDE = 4000;
const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex');
const JPEG_SIGNATURE = Buffer.from('ffd8ff', 'hex');
const PNG_END = Buffer.from('0000000049454e44ae426082', 'hex');
const JPEG_SCAN = Buffer.from('ffda', 'hex');
const JPEG_END = Buffer.from('ffd9', 'hex');
/** These markers begin the segment of a JPEG that has its size. */
const JPEG_FRAMES = [0xc0, 0xc1, 0xc2];

function pngSides(bytes: Buffer): number[] {
  return bytes.length < 33 ? [] : [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
}

function jpegSides(bytes: Buffer): number[] {
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff;) {
    const marker = bytes.readUInt8(at + 1);
    if (JPEG_FRAMES.includes(marker)) return [bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)];
    // Any number of bytes 0xff may pad the way to a marker.
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
  return [];
}

/** A JPEG may have a whole thumbnail before its own picture, so its end must follow its last scan. */
function isWhole(bytes: Buffer, isPng: boolean): boolean {
  return isPng ? bytes.includes(PNG_END) : bytes.lastIndexOf(JPEG_END) > bytes.lastIndexOf(JPEG_SCAN);
}

/** Tells a logo's type from its bytes, whatever its name says. Throws if it is no PNG or JPEG, or too large. */
export function pictureTypeOf(bytes: Buffer): 'image/png' | 'image/jpeg' {
  const startsWith = (signature: Buffer): boolean => bytes.subarray(0, signature.length).equals(signature);
  const isPng = startsWith(PNG_SIGNATURE);
  if (!isPng && !startsWith(JPEG_SIGNATURE)) throw new Problem('club.noPicture');
  const sides = isPng ? pngSides(bytes) : jpegSides(bytes);
  if (sides.length === 0 || sides.includes(0)) throw new Problem('club.noPicture');
  if (bytes.length > MAX_LOGO_BYTES || Math.max(...sides) > MAX_PIXELS_A_SIDE)
    throw new Problem('club.largePicture', { kilobytes: MAX_LOGO_BYTES / 1000, pixels: MAX_PIXELS_A_SIDE });
  if (!isWhole(bytes, isPng)) throw new Problem('club.cutPicture');
  return isPng ? 'image/png' : 'image/jpeg';
}
