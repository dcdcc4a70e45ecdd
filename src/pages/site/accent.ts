type Colour = number[];

const [BLACK, WHITE] = [0, 255];
/** WCAG asks 4.5 of text. */
const CONTRAST = 4.6;
/** No theme has a darker background in light, or a lighter one in dark. */
const HARDEST_BACKGROUNDS = { light: [233, 233, 233], dark: [42, 42, 42] };

function luminance(colour: Colour): number {
  const [red = 0, green = 0, blue = 0] = colour
    .map((channel) => channel / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** The colour, mixed with as little black or white as makes it readable on the background. */
function readableOn(background: Colour, colour: Colour, towards: number): string {
  const behind = luminance(background) + 0.05;
  for (let share = 0; ; share += 0.02) {
    const mixed = colour.map((channel) => Math.round(channel + (towards - channel) * share));
    const ratio = (luminance(mixed) + 0.05) / behind;
    if ((towards === WHITE ? ratio : 1 / ratio) >= CONTRAST) return `#${Buffer.from(mixed).toString('hex')}`;
  }
}

/** The style sheet for an accent, given as six hex digits. Whatever the owner picks, links stay readable. */
export function accentCss(hex: string): string {
  const colour = [...Buffer.from(hex, 'hex')];
  const light = readableOn(HARDEST_BACKGROUNDS.light, colour, BLACK);
  const dark = readableOn(HARDEST_BACKGROUNDS.dark, colour, WHITE);
  return `:root{--accent:${light};--on-accent:#fff}@media (prefers-color-scheme:dark){:root{--accent:${dark};--on-accent:#111}}\n`;
}
