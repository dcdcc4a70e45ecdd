import { hashtagOf } from '../../../core/notes/hashtags.js';
import { isWithin } from '../drafts/cutting.js';
import type { Dialect } from '../drafts/draft.js';
import { isBareLink, joined, type Piece } from '../drafts/pieces.js';
import type { Limits } from '../service/accounts.js';

export const USUAL_LIMITS: Limits = {
  characters: 500,
  perUrl: 23,
  countsInFull: false,
  photos: 4,
  alt: 1500,
  photoBytes: 8 * 1024 * 1024,
  photoPixels: 3840 * 2160,
};

/** How the address of a post looks on most servers. Only a search can tell. */
export const STATUS_PAGE = /\/(@[^/]+\/\d+|statuses\/\w+|notice\/\w+|p\/\d+\.\d+)\/?([?#]|$)/;

const FULL_HANDLE = /^(@[^@]+)@/;
/** Mastodon shortens only an address under a top-level domain that it knows. */
const KNOWN_HOST =
  /^https?:\/\/([a-z\d][a-z\d-]*\.)+(?!(example|test|invalid|local(host)?|internal|lan|home)\b)[a-z]{2,}[:/]/;
const MAX_URL_LENGTH = 4096;
/** Since Unicode 15.1 a conjunct such as क्ष is one grapheme. A server with an older Ruby still counts two. */
const CONJUNCT = /(?<=[\p{M}\u200D])(?![\u0E33\u0EB3])\p{Lo}/gu;

/** The server finds links in the text, and would end this one at a bracket or before a last punctuation mark. */
function findable(url: string): string {
  const encode = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  const whole = url.replace(/[?#]+$/, '');
  return whole.replace(whole.includes('?') ? /[(){}`\\]|[^\w/=&-]$/g : /[()]|[^\w/+-]$/g, encode);
}

/** A bare `@name` would notify whoever has that name on the server. A word joiner, which does not show, prevents it. */
function plain(text: string): Piece {
  return { text: text.replace(/(?<![\w/=])@(?=\w)/g, '@\u2060') };
}

function spellPiece(piece: Piece): Piece[] {
  const { text, link, kind } = piece;
  // The server would read `#C++` as `#C`.
  if (kind === 'tag') return [hashtagOf(text) ? { text: hashtagOf(text), kind } : { text: `#\u2060${text.slice(1)}` }];
  if (kind === 'handle' && FULL_HANDLE.test(text)) return [{ text, kind }];
  if (!link) return [plain(text)];
  const address = { text: findable(link), link };
  return isBareLink(piece) ? [address] : [plain(`${text} (`), address, { text: ')' }];
}

/** Keeps words from running into a link, tag or handle, as they do in scripts without spaces. */
function spell(pieces: Piece[]): Piece[] {
  const spelled = pieces.flatMap(spellPiece);
  return spelled.flatMap((piece, index) => {
    const before = spelled[index - 1];
    if (!before) return [piece];
    const following = piece.text.slice(0, 8) + (spelled[index + 1]?.text.slice(0, 8) ?? '');
    const runsIn = (piece.link || piece.kind) && !/[\s(]$/.test(before.text.slice(-1));
    const runsOn = before.link
      ? !/^([.,;:!?)"']*(\s|$))/.test(following)
      : before.kind && /^[\p{L}\p{N}\p{M}_@]/u.test(following);
    return runsIn || runsOn ? [{ text: ' ' }, piece] : [piece];
  });
}

function counted({ text, link, kind }: Piece, perUrl: number): string {
  if (kind === 'handle') return FULL_HANDLE.exec(text)?.[1] ?? text;
  if (!link) return text.replace(CONJUNCT, 'x');
  return KNOWN_HOST.test(text) && text.length <= MAX_URL_LENGTH ? 'x'.repeat(perUrl) : text.padEnd(perUrl, 'x');
}

export function mastodonDialect(known: Partial<Limits>): Dialect {
  const { characters, perUrl, countsInFull, photos, alt } = { ...USUAL_LIMITS, ...known };
  return {
    spell,
    fits(pieces, warning) {
      const all = [{ text: warning }, ...pieces];
      const fitsMastodon = isWithin(all.map((piece) => counted(piece, perUrl)).join(''), characters);
      // Both, since the server may be a Mastodon that refused one odd address.
      return fitsMastodon && (!countsInFull || [...joined(all)].length <= characters);
    },
    maxPhotos: photos,
    maxAlt: alt,
    maxWarning: Math.floor(characters / 2),
    takesCards: false,
  };
}
