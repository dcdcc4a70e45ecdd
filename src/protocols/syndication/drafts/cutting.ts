import { isBareLink, joined, type Piece } from './pieces.js';

const GRAPHEMES = new Intl.Segmenter('en', { granularity: 'grapheme' });
const WORDS = new Intl.Segmenter('en', { granularity: 'word' });
const WINDOW = 256;
/** A word that is longer is cut in the middle, so as not to waste the room. */
const LONGEST_WORD = 40;

/** In windows, because Node 20 copies the whole text for each segment. */
function* graphemesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    const end = start + WINDOW + ((text.codePointAt(start + WINDOW - 1) ?? 0) > 0xffff ? 1 : 0);
    const found = Array.from(GRAPHEMES.segment(text.slice(start, end)), ({ segment }) => segment);
    if (end < text.length && found.length > 1) found.pop();
    for (const grapheme of found) start += grapheme.length;
    yield* found;
  }
}

/** Whether a text has at most `max` of what a reader takes for one character. */
export function isWithin(text: string, max: number): boolean {
  if (text.length <= max) return true;
  let count = 0;
  for (const _ of graphemesOf(text)) if (++count > max) return false;
  return true;
}

/** The last place, up to `end`, where the text can be cut. Scripts without spaces have words too. */
function boundary(text: string, end: number): number {
  const near = text.slice(0, end + LONGEST_WORD);
  const from = Math.max(end - LONGEST_WORD, 0);
  const space = near.slice(from, end + 1).search(/\s\S*$/);
  const word = space >= 0 ? from + space : (WORDS.segment(near).containing(end)?.index ?? 0);
  return GRAPHEMES.segment(near).containing(word >= from ? word : end)?.index ?? 0;
}

/** The pieces up to a word before `end`. A tag, handle or address goes whole or not at all. */
function upTo(pieces: Piece[], end: number): Piece[] {
  const kept: Piece[] = [];
  let left = end;
  for (const piece of pieces) {
    if (piece.text.length > left) {
      if (!piece.kind && !isBareLink(piece))
        kept.push({ ...piece, text: piece.text.slice(0, boundary(piece.text, left)) });
      break;
    }
    kept.push(piece);
    left -= piece.text.length;
  }
  for (let last = kept.pop(); last; last = kept.pop()) {
    const text = last.link || last.kind ? last.text : last.text.replace(/[\s,;:.(“>•]{1,40}$/, '');
    if (text) return [...kept, { ...last, text }];
  }
  return [];
}

/** The longest beginning, with an ellipsis, that `fits`. It is the whole if that fits, and empty if nothing does. */
export function cutToFit(pieces: Piece[], fits: (pieces: Piece[]) => boolean): Piece[] {
  if (fits(pieces)) return pieces;
  let best: Piece[] = [];
  for (let [low, high] = [1, joined(pieces).length - 1]; low <= high; ) {
    // From below, so that a long note costs no more than a short one.
    const end = Math.min(Math.floor((low + high) / 2), low * 2 + WINDOW);
    const cut = [...upTo(pieces, end), { text: '…' }];
    if (fits(cut)) [best, low] = [cut, end + 1];
    else high = end - 1;
  }
  return best;
}

/** For a label or description. The limit is in code points, which no way of counting exceeds. */
export function cutText(text: string, max: number): string {
  return joined(cutToFit([{ text }], (pieces) => [...joined(pieces)].length <= max));
}
