import { oneLine } from '../../../base/text.js';
import { formulaSource } from '../formulas.js';
import { type Element, elementsOf, hasClass, type Node, parseHtml, textIn } from '../html/tree.js';
import { type Line, Lines, type Mark, type Setting } from './lines.js';
import { inSmallCharacters, itemNumbers } from './numbers.js';

export interface Media {
  element: 'img' | 'video' | 'audio';
  /** In stored form. */
  url: string;
  alt: string;
  attribs: Record<string, string>;
}

/** What a note's page says. Each outlet chooses from this, and none reads the markup itself. */
export interface Reading {
  lines: Line[];
  media: Media[];
  /** What shows only once a reader opens a fold. The note's own warning is none: each outlet has a way for that. */
  folded: { lines: Line[]; media: Media[] };
  /** The page says more than `lines` and `media`, so whatever stands for it has to link to it. */
  isPartial: boolean;
}

/** Where words go, and what they are set in. */
interface Place extends Setting {
  lines: Lines;
  media: Media[];
  lists: number;
  /** In a table's cell, where a break would split the row. */
  isInCell: boolean;
  small?: 'sup' | 'sub';
}

const BLOCKS = /^(p|div|h[1-6]|hr|dl|figure|figcaption|caption|details|summary|blockquote|pre|table|ul|ol)$/;
const LINES = /^(li|dt|dd|tr)$/;
const UNREAD = /^(rp|script|style)$/;
const MARKS: [RegExp, Mark][] = [
  [/^(b|strong|h[1-6])$/, 'strong'],
  [/^(i|em|cite|dfn|var)$/, 'emphasis'],
  [/^(code|kbd|samp|pre)$/, 'code'],
  [/^(s|del|strike)$/, 'struck'],
];

const isElement = (node: Node | undefined): node is Element => typeof node === 'object';
const marked = (place: Place, mark: Mark | undefined): Place =>
  !mark || place.marks.includes(mark) ? place : { ...place, marks: [...place.marks, mark] };

class Reader {
  readonly open = { lines: new Lines(), media: [] as Media[] };
  readonly folded = { lines: new Lines(), media: [] as Media[] };
  isPartial = false;

  read(nodes: Node[], place: Place): void {
    for (const [at, node] of nodes.entries()) {
      const before = nodes[at - 1];
      if (!isElement(node)) this.#say((place.small && inSmallCharacters(node, place.small)) || node, place);
      // The link beside a player is only another way to the same file.
      else if (!(hasClass(node, 'media-link') && isElement(before) && /^(video|audio)$/.test(before.name))) {
        const breaks = BLOCKS.test(node.name) ? 2 : Number(LINES.test(node.name));
        this.#break(breaks, place);
        this.#element(node, marked(place, MARKS.find(([names]) => names.test(node.name))?.[1]));
        this.#break(breaks, place);
      }
    }
  }

  #say(text: string, place: Place): void {
    place.lines.add(text, place);
  }

  #break(count: number, place: Place): void {
    if (count > 0 && place.isInCell) this.#say(' ', { ...place, isPreformatted: false });
    else place.lines.break(place.lists > 0 ? Math.min(count, 1) : count);
  }

  #between(opening: string, { children }: Element, closing: string, place: Place): void {
    this.#say(opening, place);
    this.read(children, place);
    this.#say(closing, place);
  }

  #element(element: Element, place: Place): void {
    const { name, attribs, children } = element;
    if (UNREAD.test(name) || hasClass(element, 'link-card') || hasClass(element, 'footnote-back')) return;
    if (name === 'img' || name === 'video' || name === 'audio') this.#media(name, element, place);
    else if (name === 'br' && place.isInCell) this.#break(1, place);
    else if (name === 'br') place.lines.lineBreak();
    else if (name === 'a') this.#link(element, place);
    else if (name === 'sup' || name === 'sub') this.#small(name, element, place);
    else if (name === 'ul' || name === 'ol') this.#list(element, place);
    else if (name === 'tr') this.#row(element, place);
    else if (name === 'details' && !('open' in attribs)) this.#fold(element, place);
    else if (name === 'math')
      this.#say(formulaSource(textIn(children.flatMap(annotations)), attribs), marked(place, 'code'));
    else if (name === 'q') this.#between('“', element, '”', place);
    else if (name === 'rt') this.#between('(', element, ')', place);
    else if (name === 'pre') this.read(withoutLastBreak(children), { ...place, isPreformatted: !place.isInCell });
    else if (name === 'blockquote') this.read(children, { ...place, quotes: place.quotes + 1 });
    else if (hasClass(element, 'context')) this.read(children, { ...place, role: 'context' });
    else if (hasClass(element, 'p-summary')) this.read(children, { ...place, role: 'summary' });
    else this.read(children, place);
  }

  #media(name: Media['element'], { attribs, children }: Element, place: Place): void {
    const url = attribs.src ?? children.find(isElement)?.attribs.src ?? '';
    const isStruck = place.marks.includes('struck');
    // A picture goes beside the text, and so loses its place in a sentence and where it leads.
    if (isStruck || (place.link && place.link.url !== url) || place.lines.isInLine) this.isPartial = true;
    const alt = oneLine((name === 'img' ? attribs.alt : attribs.title) ?? '');
    (isStruck ? this.folded : place).media.push({ element: name, url, alt, attribs });
    // Words that stood on either side of it are not one word.
    this.#say(' ', { ...place, isPreformatted: false });
  }

  #link({ attribs: { href = '', class: classes = '' }, children }: Element, place: Place): void {
    const property = /(?:^| )u-([\w-]+)/.exec(classes)?.[1];
    this.read(children, href && !href.startsWith('#') ? { ...place, link: { url: href, property } } : place);
  }

  #small(name: 'sup' | 'sub', element: Element, place: Place): void {
    const text = textIn(element.children);
    const isNested = elementsOf(element.children).some((inner) => /^(sup|sub|math)$/.test(inner.name));
    // Signs such as `®` and `[1]` stand apart as they are, and so does small print that follows no word.
    const isApart =
      /^\s*\[.*\]\s*$|^[^\p{L}\p{N}+−-]*$/u.test(text) || (!place.lines.isInWord && /\p{L}{3}/u.test(text));
    if (hasClass(element, 'footnote-ref'))
      this.#between('[', element, ']', marked({ ...place, small: undefined }, 'reference'));
    else if (!isNested && inSmallCharacters(text, name) && !isApart)
      this.read(element.children, { ...place, small: name });
    else if (isApart) this.read(element.children, place);
    else this.#between(name === 'sup' ? '^(' : '_(', element, ')', place);
  }

  #list(list: Element, outer: Place): void {
    const areFootnotes = hasClass(list, 'footnotes');
    const place: Place = { ...outer, lists: outer.lists + 1, role: areFootnotes ? 'footnote' : outer.role };
    const items = list.children.filter(isElement).filter(({ name }) => name === 'li');
    const numbers = (list.name === 'ol' ? itemNumbers(list, items) : []).values();
    for (const child of list.children) {
      if (!isElement(child) || child.name !== 'li') {
        this.read([child], place);
        continue;
      }
      const number = numbers.next().value;
      const bullet = hasClass(child, 'task') ? '' : '• ';
      const marker = number === undefined ? bullet : areFootnotes ? `[${number}] ` : `${number}. `;
      if (place.isInCell) this.#say(` ${marker}`, place);
      else place.lines.startItem('  '.repeat(outer.lists) + marker);
      this.read(child.children, place);
      if (!place.isInCell) place.lines.endItem();
    }
  }

  #row({ children }: Element, place: Place): void {
    for (const [at, cell] of children.filter(isElement).entries()) {
      if (place.isInCell || cell.attribs.colspan || cell.attribs.rowspan) this.isPartial = true;
      if (at > 0) this.#say(' | ', place);
      this.read(cell.children, { ...place, isInCell: true });
    }
  }

  #fold(details: Element, place: Place): void {
    const summary = details.children.find((child) => isElement(child) && child.name === 'summary');
    const inside = details.children.filter((child) => child !== summary);
    if (hasClass(details, 'warning')) {
      this.read(inside, place);
      return;
    }
    this.isPartial = true;
    if (isElement(summary)) this.read(summary.children, place);
    this.#say(' […]', place);
    this.folded.lines.break(2);
    this.read(inside, { ...place, ...this.folded });
  }
}

function annotations(node: Node): Node[] {
  if (!isElement(node)) return [];
  return node.name === 'annotation' ? [node] : node.children.flatMap(annotations);
}

/** A block of code ends with a line break that no browser shows. */
function withoutLastBreak(nodes: Node[]): Node[] {
  const last = nodes.at(-1);
  if (last === undefined) return nodes;
  return nodes.with(-1, isElement(last) ? { ...last, children: withoutLastBreak(last.children) } : last.trimEnd());
}

/** Reads a note's stored HTML, or a part of it. */
export function readHtml(html: string): Reading {
  const reader = new Reader();
  const { open, folded } = reader;
  // Every key is named, because V8 copies an object slowly when keys are added on the way.
  reader.read(html ? parseHtml(html) : [], {
    lines: open.lines,
    media: open.media,
    marks: [],
    link: undefined,
    role: 'content',
    quotes: 0,
    lists: 0,
    isPreformatted: false,
    isInCell: false,
    small: undefined,
  });
  return {
    lines: open.lines.all,
    media: open.media,
    folded: { lines: folded.lines.all, media: folded.media },
    isPartial: reader.isPartial,
  };
}
