import { cleanLine } from '../../../base/text.js';
import type { Element, Node } from '../../notes/html/tree.js';
import { isEmoji } from '../../responses/emoji.js';
import { webAddress } from './addresses.js';
import { formula } from './formulas.js';

/** In characters: as much as any fediverse server lets its users write. */
export const MAX_ALT_LENGTH = 10_000;
/** In pixels. The first is enough for a phone's screen. */
const [WANTED_WIDTH, MAX_EMOJI_SIDE, MAX_TRACKER_SIDE] = [1000, 24, 2];
/** In characters. A longer `data:` address is a picture in its own right. */
const MAX_PLACEHOLDER_LENGTH = 3000;

/** Where a page that loads pictures by script keeps their addresses. Its `src` is then a placeholder. */
const LAZY_SOURCES = ['data-src', 'data-lazy-src', 'data-original', 'data-lazy', 'data-actualsrc', 'data-echo'];
const LAZY_SETS = ['data-srcset', 'data-lazy-srcset'];
/** An address may hold commas, but not end in one. */
const CANDIDATE = /([^\s,]\S*?)(?:,+(?:\s|$)|\s+(?:([\d.]+)([wx]))?[^,]*|$)/g;
const EMOJI_CLASS = /(^|[\s_-])(emoji|emojione|emoticon|smiley)($|\s)/;
/** Counters and rows of buttons that do not give their size. */
const TRACKER =
  /^https?:\/\/((stats|pixel|feeds)\.(wordpress|wp)\.com\/|medium\.com\/_\/stat|[^/]+\/~(r|ff|\/i)\/|[^/]+\.googleusercontent\.com\/tracker\/|www\.google-analytics\.com\/|vg\d+\.met\.vgwort\.de\/)/;

/** The smallest that is sharp on a phone, or else the largest. */
function bestOf(srcset = ''): string | undefined {
  const candidates = [...srcset.matchAll(CANDIDATE)]
    .map(([, url, size = 1, unit]) => ({ url, width: Number(size) * (unit === 'w' ? 1 : WANTED_WIDTH / 2) }))
    .sort((one, other) => one.width - other.width);
  return (candidates.find(({ width }) => width >= WANTED_WIDTH) ?? candidates.at(-1))?.url;
}

function addressesOf({ attribs }: Element): (string | undefined)[] {
  const lazy = [...LAZY_SETS.map((name) => bestOf(attribs[name])), ...LAZY_SOURCES.map((name) => attribs[name])];
  return [...lazy, bestOf(attribs.srcset), attribs.src];
}

/** In pixels, if it is given in them. */
function sideOf({ attribs }: Element, side: 'width' | 'height'): number | undefined {
  const styled = new RegExp(`(?:^|;)\\s*${side}:\\s*(\\d+)px`).exec(attribs.style ?? '')?.[1];
  const given = /^\s*(\d{1,5})(\.\d*)?(px)?\s*$/.exec(attribs[side] ?? styled ?? '')?.[1];
  return given === undefined ? undefined : Number(given);
}

/** As attributes, so that it has its room before it loads. */
export function sizeOf(element: Element): Record<string, string> {
  const [width, height] = [sideOf(element, 'width'), sideOf(element, 'height')];
  return width ? { width: String(width), ...(height && { height: String(height) }) } : {};
}

/** Stands for a picture that is written into the post itself, and so has no address. */
export function leftOnPage(label: string, base: string): Element {
  return { name: 'a', attribs: { href: base }, children: [`${label || 'A picture'} (on the post’s page)`] };
}

/** An `<img>` with one real address, or the text that stands for it. `sources` are those of its `<picture>`. */
export function plainImage(image: Element, sources: Element[], base: string): Node[] {
  const { alt: given = '', title, class: classes = '' } = image.attribs;
  const alt = cleanLine(given, MAX_ALT_LENGTH);
  const addresses = [image, ...sources].flatMap(addressesOf);
  const src = addresses.map((address) => webAddress(address, base)).find(Boolean);
  const sides = [sideOf(image, 'width'), sideOf(image, 'height')];
  const isWithin = (most: number): boolean =>
    sides.some((side) => side !== undefined) && sides.every((side = 0) => side <= most);
  if (isEmoji(alt) && (EMOJI_CLASS.test(classes) || isWithin(MAX_EMOJI_SIDE))) return [alt];
  // WordPress sends a picture for each formula, and there can be hundreds.
  if (classes === 'latex' && alt) return [formula(alt, alt.startsWith('\\displaystyle'))];
  if (!src && (image.attribs.src?.length ?? 0) > MAX_PLACEHOLDER_LENGTH) return [leftOnPage(alt, base)];
  if (!src) return alt ? [alt] : [];
  // A placeholder may be as small as a tracker.
  const isLazy = [...LAZY_SOURCES, ...LAZY_SETS].some((name) => name in image.attribs);
  const isTiny = isWithin(MAX_TRACKER_SIDE);
  if ((isTiny && !isLazy) || TRACKER.test(src)) return [];
  const looks = EMOJI_CLASS.test(classes) ? { class: 'post-emoji' } : !isTiny && sizeOf(image);
  return [{ name: 'img', attribs: { src, alt, ...(title && { title }), ...looks }, children: [] }];
}
