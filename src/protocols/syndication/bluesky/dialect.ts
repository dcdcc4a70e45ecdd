import { percentDecode } from '../../../base/http/urls.js';
import { printable } from '../../../base/text.js';
import { isWithin } from '../drafts/cutting.js';
import type { Dialect } from '../drafts/draft.js';
import { isBareLink, joined, type Piece } from '../drafts/pieces.js';

const MAX_TEXT = { graphemes: 300, bytes: 3000 };
const MAX_TAG = { graphemes: 64, bytes: 640 };
const SHOWN_PATH = 16;

function isInside(text: string, { graphemes, bytes }: typeof MAX_TEXT): boolean {
  return Buffer.byteLength(text) <= bytes && isWithin(text, graphemes);
}

/** An address counts in full, but a link's text need not be its address. The whole host stays, as in Bluesky's app. */
function shortAddress(link: string): string {
  const { host, pathname, search, hash } = new URL(link);
  const path = [...printable(percentDecode(pathname + search + hash)).replace(/^\/$|\s/g, '')];
  return (
    host.replace(/^www\./, '') +
    (path.length > SHOWN_PATH ? `${path.slice(0, SHOWN_PATH - 1).join('')}…` : path.join(''))
  );
}

export const BLUESKY: Dialect = {
  spell: (pieces) =>
    pieces.map((piece) => (piece.link && isBareLink(piece) ? { ...piece, text: shortAddress(piece.link) } : piece)),
  fits: (pieces) => isInside(joined(pieces), MAX_TEXT),
  maxPhotos: 4,
  maxAlt: 2000,
  maxWarning: 0,
  takesCards: true,
};

function featureOf({ text, link, kind }: Piece, dids: Map<string, string>): object | undefined {
  const $type = 'app.bsky.richtext.facet';
  if (kind === 'tag')
    return isInside(text.slice(1), MAX_TAG) ? { $type: `${$type}#tag`, tag: text.slice(1) } : undefined;
  if (kind === 'handle' && dids.has(text)) return { $type: `${$type}#mention`, did: dids.get(text) };
  return link ? { $type: `${$type}#link`, uri: link } : undefined;
}

/** Says which bytes of the text are a link, tag or mention. `dids` has the handles that are accounts on Bluesky. */
export function facetsOf(pieces: Piece[], dids: Map<string, string>): object[] {
  let byteEnd = 0;
  return pieces.flatMap((piece) => {
    const byteStart = byteEnd;
    byteEnd += Buffer.byteLength(piece.text);
    const feature = featureOf(piece, dids);
    return feature ? { index: { byteStart, byteEnd }, features: [feature] } : [];
  });
}
