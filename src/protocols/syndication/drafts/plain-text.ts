import { isWebUrl, type Urls } from '../../../base/http/urls.js';
import { expandLinks, isSpelledOut } from '../../../core/notes/links.js';
import {
  groupRuns,
  type Line,
  type Link,
  type Run,
  textOfRuns,
  withTildes,
} from '../../../core/notes/reading/lines.js';
import { isHashtag } from '../../../core/notes/reading/tags.js';
import { nameKind, type Piece, piecesOfText } from './pieces.js';

/** Far more links and tags than any post holds. It bounds the work for a note that is made of them. */
const MAX_PIECES = 1000;

function linkPieces(link: Link, text: string, urls: Urls): Piece[] {
  const url = expandLinks(link.url, urls);
  if (isHashtag(link, text)) return [{ text, kind: 'tag' }];
  if (isWebUrl(url)) return [{ text, link: url, kind: nameKind(text) === 'handle' ? 'handle' : undefined }];
  // No service links a mail address or a telephone number.
  return [{ text: isSpelledOut(url, text) ? text : `${text} (${url})` }];
}

function runPieces(runs: Run[], urls: Urls): Piece[] {
  return groupRuns(withTildes(runs), ({ link }) => link).flatMap(([link, linked]) => {
    if (link) return linkPieces(link, textOfRuns(linked), urls);
    const parts = groupRuns(linked, ({ marks }) => marks.includes('code'));
    return parts.flatMap(([isCode, part]) => piecesOfText(textOfRuns(part), isCode));
  });
}

/** A note's lines as plain text. `isPartial`: there were too many pieces for all of them. */
export function plainText(lines: Line[], urls: Urls): { pieces: Piece[]; isPartial: boolean } {
  const pieces: Piece[] = [];
  for (const [at, { runs, marker, quotes, isParagraph }] of lines.entries()) {
    const quoted = '> '.repeat(quotes);
    const lead: Piece = { text: (at === 0 ? '' : isParagraph ? '\n\n' : '\n') + quoted + marker };
    const inner = runPieces(runs, urls).map((piece) => ({
      ...piece,
      text: piece.text.replaceAll('\n', `\n${quoted}`),
    }));
    for (const piece of [lead, ...inner]) {
      const last = pieces.at(-1);
      if (last && !(last.link || last.kind || piece.link || piece.kind)) last.text += piece.text;
      else if (piece.text && pieces.push(piece) > MAX_PIECES) return { pieces, isPartial: true };
    }
  }
  return { pieces, isPartial: false };
}
