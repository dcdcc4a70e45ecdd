import { HOST_NAME } from '../../../base/text.js';
import { HASHTAG } from '../../../core/notes/hashtags.js';

/** A run of plain text, which may stand for something. The services have no markup, so a copy is a list of these. */
export interface Piece {
  text: string;
  link?: string;
  /** The text is a hashtag, or a handle such as `@ada@example.social` or `@ada.example.com`. */
  kind?: 'tag' | 'handle';
}

const ADDRESS = /(?<![\p{sc=Latin}\d])https?:\/\/[^\s<>"\u3000-\u303F\uFF00-\uFF65…”]+/giu;
const HANDLE = String.raw`@(?:\w[\w.-]{0,63}@)?${HOST_NAME}`;
const NAMES = new RegExp(String.raw`(?<=^|[\s(])(${HANDLE}(?![\w@])|${HASHTAG})`, 'iu');
const ONE_NAME = new RegExp(`^(${HANDLE}|${HASHTAG})$`, 'iu');

export function joined(pieces: Piece[]): string {
  return pieces.map(({ text }) => text).join('');
}

export function nameKind(text: string): Piece['kind'] {
  if (!ONE_NAME.test(text)) return undefined;
  return text.startsWith('@') ? 'handle' : 'tag';
}

/** What ends a sentence, or closes a bracket that opened before the address, is not part of it. */
function trimAddress(found: string): string {
  let end = found.length;
  let unopened = found.split(')').length - found.split('(').length;
  while (/[.,;:!?'\]]/.test(found.charAt(end - 1)) || (found[end - 1] === ')' && unopened-- > 0)) end--;
  return found.slice(0, end);
}

/** Finds the addresses in plain text, and outside code also the hashtags and handles. */
export function piecesOfText(text: string, isCode = false): Piece[] {
  const named = (part: string): Piece[] =>
    isCode
      ? [{ text: part }]
      : part.split(NAMES).map((each, at) => ({ text: each, kind: at % 2 ? nameKind(each) : undefined }));
  const parts: Piece[][] = [];
  let done = 0;
  for (const { 0: found, index } of text.matchAll(ADDRESS)) {
    const address = trimAddress(found);
    if (!URL.canParse(address)) continue;
    parts.push(named(text.slice(done, index)), [{ text: address, link: new URL(address).href }]);
    done = index + address.length;
  }
  return [...parts.flat(), ...named(text.slice(done))].filter((piece) => piece.text);
}

export function isBareLink({ text, link }: Piece): boolean {
  const bare = (url: string): string => url.replace(/^https?:\/\//i, '').replace(/\/$/, '');
  return link !== undefined && (/^https?:\/\/\S+$/i.test(text) || bare(text) === bare(link));
}
