import type { Urls } from '../../../base/http/urls.js';
import { oneLine, unescapeHtml } from '../../../base/text.js';
import { expandLinks, storedUrl } from '../../../core/notes/links.js';
import { joined, nameKind, type Piece, piecesOfText } from './pieces.js';

export interface PlainText {
  pieces: Piece[];
  images: { url: string; alt: string }[];
  /** Something could not be put into plain text: a film, a table or a folded part. */
  isPartial: boolean;
}

/** Far more links and tags than any post holds. It bounds the work for a note that is made of them. */
const MAX_PIECES = 1000;
const PARAGRAPHS = /^(p|div|pre|blockquote|h\d|hr|dl|figure|figcaption|section)$/;
const LEFT_OUT = /^(details|video|audio|table)$/;
/** The line break that ends a block of code, and a footnote's way back. */
const UNSPOKEN = /\n(?=(<\/\w+>)*<\/pre>)|<a class="footnote-back".*?<\/a>/g;
/** Without its mark, what is struck out would read as meant, and 10² as 102. */
const MARKS: Record<string, [open: string, close: string]> = {
  del: ['~', '~'],
  s: ['~', '~'],
  q: ['“', '”'],
  sup: ['^', ''],
};

function attributeOf(tag: string, name: string): string {
  return unescapeHtml(new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1] ?? '');
}

/** Collects lines. Breaks and spaces wait for the next word, so that none is doubled or left at an end. */
class Lines {
  readonly pieces: Piece[] = [];
  quotes = 0;
  #breaks = 0;
  #lead = '';

  break(count: number): void {
    // A list item's first paragraph stays beside its bullet.
    if (this.#lead.trim()) return;
    this.#breaks = Math.max(this.#breaks, count);
    this.#lead = '';
  }

  lineBreak(): void {
    this.break(Math.min(this.#breaks + 1, 2));
  }

  item(bullet: string): void {
    this.break(1);
    this.#lead = bullet;
  }

  space(): void {
    if (this.#breaks === 0 && this.pieces.length > 0) this.#lead ||= ' ';
  }

  add(pieces: Piece[]): void {
    if (pieces.length === 0) return;
    const isFirst = this.pieces.length === 0;
    const quote = isFirst || this.#breaks > 0 ? '> '.repeat(this.quotes) : '';
    const lead = '\n'.repeat(isFirst ? 0 : this.#breaks) + quote + this.#lead;
    for (const piece of [{ text: lead }, ...pieces]) {
      const last = this.pieces.at(-1);
      if (last && !(last.link || last.kind || piece.link || piece.kind)) last.text += piece.text;
      else if (piece.text) this.pieces.push(piece);
    }
    this.#breaks = 0;
    this.#lead = '';
  }
}

function linkPieces(label: string, href: string, urls: Urls): Piece[] {
  const text = oneLine(label);
  if (!text) return [];
  const stored = href.startsWith('#') ? undefined : storedUrl(href, urls);
  if (stored === undefined) return piecesOfText(text, true);
  const [link, kind] = [expandLinks(stored, urls), nameKind(text)];
  if (kind === 'tag') return [link.includes('/tags/') ? { text, kind } : { text, link }];
  return [{ text, link, kind }];
}

/** Turns a note's sanitised content into plain text, with its lines, lists and quotations. */
export function plainText(html: string, urls: Urls): PlainText {
  const lines = new Lines();
  const images: PlainText['images'] = [];
  let isPartial = false;
  /** For each open list, the number of its next item. NaN for bullets. */
  const lists: number[] = [];
  const depth = { leftOut: 0, pre: 0, code: 0 };
  let link: { href: string; label: string } | undefined;

  const addWords = (text: string, pieces: Piece[]): void => {
    if (/^[ \t\n]/.test(text)) lines.space();
    lines.add(pieces);
    if (/[ \t\n]$/.test(text)) lines.space();
  };
  const addText = (text: string): void => {
    if (link) link.label += text;
    else if (depth.pre > 0) lines.add(piecesOfText(text, true));
    else addWords(text, piecesOfText(text.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, ''), depth.code > 0));
  };

  for (const token of html.replace(UNSPOKEN, '').split(/(<[^>]*>)/)) {
    if (lines.pieces.length > MAX_PIECES) break;
    const [, slash, name] = /^<(\/?)(\w+)/.exec(token) ?? [];
    const step = slash ? -1 : 1;
    if (name && LEFT_OUT.test(name)) {
      depth.leftOut += step;
      isPartial = true;
      lines.break(2);
    }
    if (depth.leftOut > 0) continue;
    if (!name) addText(unescapeHtml(token));
    else if (name === 'img') images.push({ url: attributeOf(token, 'src'), alt: attributeOf(token, 'alt') });
    else if (name === 'br') lines.lineBreak();
    else if (name === 'dt' || name === 'dd') lines.break(1);
    else if (name === 'a') {
      if (link) addWords(link.label, linkPieces(link.label, link.href, urls));
      link = slash ? undefined : { href: attributeOf(token, 'href'), label: '' };
    } else if (name === 'ul' || name === 'ol') {
      if (slash) lists.pop();
      lines.break(lists.length > 0 ? 1 : 2);
      if (!slash) lists.push(name === 'ol' ? Number(attributeOf(token, 'start') || 1) : Number.NaN);
    } else if (name === 'li' && !slash) {
      const next = lists.pop() ?? Number.NaN;
      const number = Number(attributeOf(token, 'value') || next);
      lines.item('  '.repeat(lists.length) + (Number.isNaN(number) ? '• ' : `${number}. `));
      lists.push(number + 1);
    } else if (PARAGRAPHS.test(name)) lines.break(lists.length > 0 ? 1 : 2);
    else if (Object.hasOwn(MARKS, name)) addText(MARKS[name]?.[slash ? 1 : 0] ?? '');
    if (name === 'blockquote') lines.quotes += step;
    if (name === 'pre' || name === 'code') depth[name] += step;
  }
  const pieces = joined(lines.pieces).trim() ? lines.pieces.slice(0, MAX_PIECES) : [];
  return { pieces, images, isPartial: isPartial || lines.pieces.length > MAX_PIECES };
}
