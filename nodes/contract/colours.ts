type Rgb = number[];

export const USUAL_COLOUR = '#17408b';
/** An accent is read on these, the panels of the two themes. The light theme is for the sun, and asks for more. */
const ON_DARK = { background: [28, 35, 47], towards: 255, contrast: 6 };
const ON_LIGHT = { background: [237, 240, 244], towards: 0, contrast: 7 };

const rgbOf = (colour: string): Rgb => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
const hexOf = (rgb: Rgb): string => `#${rgb.map((part) => (256 + part).toString(16).slice(1)).join('')}`;

/** This is the relative luminance of WCAG 2. */
function luminance(rgb: Rgb): number {
  const [red = 0, green = 0, blue = 0] = rgb
    .map((part) => part / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : Math.pow((part + 0.055) / 1.055, 2.4)));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrast(a: Rgb, b: Rgb): number {
  const ratio = (luminance(a) + 0.05) / (luminance(b) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** Lightens or darkens a colour no further than it takes to be read. */
function readable(rgb: Rgb, { background, towards, contrast: wanted }: typeof ON_DARK): string {
  if (contrast(rgb, background) >= wanted) return hexOf(rgb);
  // A dark colour is brightened before it is mixed with white, which alone would turn it grey.
  const brightening = towards === 255 ? 255 / Math.max(1, ...rgb) : 1;
  const full = rgb.map((part) => Math.round(part * brightening));
  let mixed = full;
  for (let share = 0.02; share <= 1 && contrast(mixed, background) < wanted; share += 0.02)
    mixed = full.map((part) => Math.round(part + (towards - part) * share));
  return hexOf(mixed);
}

/** The page's custom properties for a club's colour: the colour itself for bands, and what can be read on it and in it. */
export function paletteOf(colour: string): Record<string, string> {
  const rgb = rgbOf(colour);
  const takesWhite = contrast(rgb, [255, 255, 255]) >= contrast(rgb, [0, 0, 0]);
  return {
    '--club': colour,
    '--on-club': takesWhite ? '#ffffff' : '#000000',
    '--accent-on-dark': readable(rgb, ON_DARK),
    '--accent-on-light': readable(rgb, ON_LIGHT),
  };
}
