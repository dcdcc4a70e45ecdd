import { type Element, elementsOf, hasClass, type Node, textIn } from '../../notes/html/tree.js';
import { webAddress } from './addresses.js';
import { leftOnPage, plainImage, sizeOf } from './images.js';

export interface Setting {
  /** What relative addresses start from. */
  base: string;
  hasQuote: boolean;
}

/** Without their own script and styles these do nothing. */
const INERT_TAGS = ['button', 'canvas', 'dialog', 'noembed', 'noframes', 'source', 'track'];
const HIDING_STYLE = /(^|;)\s*(display:\s*none|visibility:\s*hidden)/i;
const MAX_ICON = { parts: 8, width: 100 };
const PICTURE_TAG = /^(img|picture)$/;

function isUnread(element: Element, { hasQuote }: Setting): boolean {
  const { name, attribs } = element;
  const isHidden = 'hidden' in attribs || HIDING_STYLE.test(attribs.style ?? '');
  // The fediverse adds a line with a quoted post's address, for readers that cannot show the post.
  return INERT_TAGS.includes(name) || isHidden || (hasQuote && hasClass(element, 'quote-inline'));
}

function isDrawing({ attribs, children }: Element): boolean {
  const width = Number(attribs.width?.replace(/p[xt]$/, ''));
  return width > MAX_ICON.width || elementsOf(children).length > MAX_ICON.parts;
}

function player(element: Element, { base }: Setting): Node[] {
  const { name, attribs, children } = element;
  const sources = [element, ...elementsOf(children).filter((inner) => inner.name === 'source')];
  const given = sources.map((source) => webAddress(source.attribs.src || source.attribs['data-src'], base));
  // Every browser plays these.
  const src = given.find((url) => /\.(mp[34]|m4[av])($|[?#])/i.test(url)) ?? given.find(Boolean);
  const poster = webAddress(attribs.poster, base);
  return src ? [{ name, attribs: { src, ...(poster && { poster }), ...sizeOf(element) }, children: [] }] : [];
}

function picture({ children }: Element, { base }: Setting): Node[] {
  const inside = elementsOf(children);
  const image = inside.find(({ name }) => name === 'img') ?? { name: 'img', attribs: {}, children: [] };
  const sources = inside.filter(({ name }) => name === 'source');
  return plainImage(image, sources, base);
}

/** Mastodon shortens a link's text with two classes. */
function shortened(children: Node[]): Node[] {
  return children.flatMap((child): Node[] => {
    if (typeof child === 'string' || child.name !== 'span') return [child];
    if (hasClass(child, 'invisible')) return [];
    return hasClass(child, 'ellipsis') ? [`${textIn([child])}…`] : [child];
  });
}

function readableElement(element: Element, setting: Setting): Node[] {
  const { name, children } = element;
  if (isUnread(element, setting)) return [];
  if (name === 'img') return plainImage(element, [], setting.base);
  if (name === 'svg') return isDrawing(element) ? [leftOnPage('', setting.base)] : [];
  if (name === 'picture') return picture(element, setting);
  if (name === 'video' || name === 'audio') return player(element, setting);
  return [{ ...element, children: readable(name === 'a' ? shortened(children) : children, setting) }];
}

/** What a visitor of the post's own page would see, said without its script and styles. */
export function readable(nodes: Node[], setting: Setting): Node[] {
  let followsPicture = false;
  return nodes.flatMap((node): Node[] => {
    if (typeof node === 'string') return [node];
    // It repeats a picture that a script loads, or asks for script.
    const spare = (): Node[] => elementsOf(node.children).filter(({ name }) => name === 'img' && !followsPicture);
    const shown = node.name === 'noscript' ? readable(spare(), setting) : readableElement(node, setting);
    followsPicture = PICTURE_TAG.test(node.name) && elementsOf(shown).length > 0;
    return shown;
  });
}

/** The page has the first rank, and a post's title the second. */
export function lowerHeadings(nodes: Node[]): void {
  const headings = elementsOf(nodes).filter(({ name }) => /^h[1-6]$/.test(name));
  const ranks = [...new Set(headings.map(({ name }) => name))].sort();
  for (const heading of headings) heading.name = `h${Math.min(6, 3 + ranks.indexOf(heading.name))}`;
}
