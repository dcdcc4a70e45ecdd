import { hashtagOf } from '../../../core/notes/hashtags.js';
import { cutText, cutToFit } from './cutting.js';
import { joined, type Piece, piecesOfText } from './pieces.js';
import type { LinkCard, Photo, Source } from './source.js';

/** How one service wants a post written. */
export interface Dialect {
  /** Writes links, tags and handles so that they work there. */
  spell(pieces: Piece[]): Piece[];
  /** Takes what `spell` gave. */
  fits(pieces: Piece[], warning: string): boolean;
  maxPhotos: number;
  maxAlt: number;
  /** 0 where nothing can be folded behind a warning. */
  maxWarning: number;
  /** The sender supplies a link's card. Otherwise the service makes it from the link in the text. */
  takesCards: boolean;
}

/** A copy, ready to be sent or shown. */
export interface Draft {
  pieces: Piece[];
  warning: string;
  photos: Photo[];
  card?: LinkCard;
  language: string;
  isCut: boolean;
}

const GAP = { text: '\n\n' };

function paragraphs(...parts: Piece[][]): Piece[] {
  return parts.filter((part) => part.length > 0).flatMap((part, index) => (index > 0 ? [GAP, ...part] : part));
}

/** The note's tags that its text does not have. */
function missingTags({ tags }: Source, pieces: Piece[]): Piece[] {
  const written = new Set(pieces.filter(({ kind }) => kind === 'tag').map(({ text }) => hashtagOf(text).toLowerCase()));
  const missing = new Set(tags.map(hashtagOf).filter((tag) => tag && !written.has(tag.toLowerCase())));
  return [...missing].map((text) => ({ text, kind: 'tag' }));
}

/** What is behind a warning must not show unfolded, so where nothing folds, the copy is the warning and a link. */
function warningOnly({ warning, language, permalink }: Source): Source {
  return {
    pieces: [{ text: `CW: ${warning}` }],
    photos: [],
    isPartial: true,
    tags: [],
    warning: '',
    language,
    permalink,
  };
}

/** `thread`: the copy is a reply on that service, and has to name this `handle` for its parent's author to hear of it. */
export function draftFor(given: Source, dialect: Dialect, thread?: { handle?: string }): Draft {
  const source = given.warning && dialect.maxWarning === 0 ? warningOnly(given) : given;
  const { article, response, permalink, language } = source;
  const warning = cutText(source.warning, dialect.maxWarning);
  const fits = (pieces: Piece[]): boolean => dialect.fits(dialect.spell(pieces), warning);
  const described = source.photos.map((photo) => ({ ...photo, alt: cutText(photo.alt, dialect.maxAlt) }));
  const photos = article ? [] : described.slice(0, dialect.maxPhotos);
  const card = article && dialect.takesCards ? { ...article, url: permalink, photo: described[0] } : undefined;

  const words = article ? piecesOfText(article.title) : source.pieces;
  const handle = thread?.handle;
  const isNamed = !handle || words.some(({ text }) => text.toLowerCase() === handle.toLowerCase());
  const body: Piece[] = isNamed ? words : [{ text: handle, kind: 'handle' }, { text: ' ' }, ...words];
  const isLinked = !response || thread || words.some(({ link }) => link === response.url);
  const subject = isLinked ? [] : [{ text: response.url, link: response.url }];
  const home = card ? [] : [{ text: permalink, link: permalink }];

  const needsHome = article || source.isPartial || photos.length < described.length;
  const isCut = !fits(paragraphs(body, subject, needsHome ? home : []));
  const links = paragraphs(subject, needsHome || isCut ? home : []);
  const text = isCut ? cutToFit(body, (cut) => fits(paragraphs(cut, links))) : body;
  let tags: Piece[] = [];
  for (const tag of isCut ? [] : missingTags(source, text)) {
    const more = tags.length > 0 ? [...tags, { text: ' ' }, tag] : [tag];
    if (fits(paragraphs(text, links, more))) tags = more;
  }
  const whole = paragraphs(text, links, tags);
  // An address that is counted in full can be too long by itself.
  const pieces = dialect.spell(fits(whole) ? whole : cutToFit(body, fits));
  const takesLinked =
    dialect.takesCards && photos.length === 0 && pieces.some(({ link }) => link === source.linked?.url);
  return { pieces, warning, photos, card: card ?? (takesLinked ? source.linked : undefined), language, isCut };
}

export function textOfDraft({ pieces }: Draft): string {
  return joined(pieces);
}
