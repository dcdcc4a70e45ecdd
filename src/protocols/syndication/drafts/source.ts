import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { oneLine } from '../../../base/text.js';
import { thumbnailRoute } from '../../../core/cards/card.js';
import { findCard, findThumbnail } from '../../../core/cards/store.js';
import { findMediaByUrl } from '../../../core/media/store.js';
import { expandLinks } from '../../../core/notes/links.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { firstText, isObject, textOf, urlOf, valuesOf } from '../../../core/notes/properties.js';
import { type Line, linksTo } from '../../../core/notes/reading/lines.js';
import { type Media, readHtml } from '../../../core/notes/reading/read.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { type Piece, piecesOfText } from './pieces.js';
import { plainText } from './plain-text.js';

export type CopiedNote = Pick<
  Note,
  'slug' | 'postType' | 'title' | 'excerpt' | 'warning' | 'tags' | 'properties' | 'html'
>;

export interface Photo {
  /** Stays the same when the site moves. */
  id: string;
  url: string;
  alt: string;
  /** Absent for a photo on another site. */
  file?: { name: string } | Uint8Array;
}

export interface LinkCard {
  url: string;
  title: string;
  description: string;
  photo?: Photo;
}

const RESPONSES = [
  ['repost-of', 'repost'],
  ['like-of', 'like'],
  ['in-reply-to', 'reply'],
  ['bookmark-of', 'bookmark'],
] as const;

/** What a note has to offer to any service. */
export interface Source {
  pieces: Piece[];
  photos: Photo[];
  /** The note has more than these, so its copy has to link to it. */
  isPartial: boolean;
  article?: { title: string; description: string };
  /** `isWordless`: the response is all that the note says. */
  response?: { kind: (typeof RESPONSES)[number][1]; url: string; isWordless: boolean };
  /** What the site knows of the first page that the note responds or links to. */
  linked?: LinkCard;
  tags: string[];
  warning: string;
  language: string;
  permalink: string;
}

type Site = Pick<Context, 'db' | 'urls'>;

/** Null stands for a file that cannot go along. A photo in the text goes only if it is ours: it may be a mere badge. */
function photosOf({ db, urls }: Site, { properties }: CopiedNote, media: Media[]): (Photo | null)[] {
  const idOf = (url: string): string => findMediaByUrl(db, url)?.name ?? (isWebUrl(url) ? new URL(url).href : url);
  const attached = new Map(valuesOf(properties, 'photo').map((value) => [idOf(urlOf(value)), value]));
  const photos = new Map<string, Photo | null>();
  for (const { element, url: stored, alt: shown } of media) {
    const url = expandLinks(stored, urls);
    const [id, file] = [idOf(url), findMediaByUrl(db, url)];
    const value = attached.get(id);
    const canGo = element === 'img' && (file !== undefined || (value !== undefined && isWebUrl(url)));
    const alt = photos.get(id)?.alt || shown || oneLine(isObject(value) ? textOf(value.alt) : '');
    photos.set(id, canGo ? { id, url, alt, file } : null);
  }
  return [...photos.values()];
}

/** Whether the page tells more around the text than the one address that the copy answers or links to. */
function tellsMore({ postType }: CopiedNote, around: Line[], hasResponse: boolean): boolean {
  const links = around.flatMap(({ runs }) => runs.flatMap(({ link }) => link ?? []));
  const told = Number(hasResponse && postType !== 'rsvp');
  return around.length > told || new Set(links).size > told;
}

function linkCard({ db, urls }: Site, url: string): LinkCard | undefined {
  const card = findCard(db, url);
  if (card?.state !== 'shown') return undefined;
  const id = card.thumbnail ?? '';
  const file = findThumbnail(db, id);
  const photo = file && { id, url: urls.absolute(thumbnailRoute(id)), alt: '', file };
  return { url, title: card.title || card.author, description: card.excerpt, photo };
}

export function firstLink({ response, pieces }: Pick<Source, 'response' | 'pieces'>): string | undefined {
  return response?.url ?? pieces.find(({ link, kind }) => link && !kind)?.link;
}

export function sourceOf(site: Site, note: CopiedNote): Source {
  const { db, urls } = site;
  const { properties, title } = note;
  const reading = readHtml(note.html);
  const isOwn = ({ role }: Line): boolean => role === 'content' || role === 'footnote';
  const content = plainText(reading.lines.filter(isOwn), urls);
  const around = reading.lines.filter((line) => !isOwn(line) && !linksTo(line, 'syndication'));
  const images = photosOf(site, note, reading.media);
  const photos = images.filter((photo) => photo !== null);

  const isWordless = content.pieces.length === 0 && photos.length === 0;
  const [response] = RESPONSES.flatMap(([name, kind]) => {
    const url = urlOf(valuesOf(properties, name)[0]);
    return isWebUrl(url) ? { kind, url: new URL(url).href, isWordless } : [];
  });
  const heading = title ? [...piecesOfText(title), ...(content.pieces.length > 0 ? [{ text: '\n\n' }] : [])] : [];
  // A check-in or an RSVP says what it is in a line that only its page has.
  const isOnlyLine = isWordless && !title && (response?.kind ?? 'reply') === 'reply';
  const isArticle = title && !response && (content.pieces.length > 0 || photos.length === 0);
  const link = firstLink({ response, pieces: content.pieces });
  const language = firstText(properties, 'lang');
  return {
    pieces: isOnlyLine ? piecesOfText(note.excerpt) : [...heading, ...content.pieces],
    photos,
    isPartial:
      reading.isPartial ||
      content.isPartial ||
      images.includes(null) ||
      isOnlyLine ||
      tellsMore(note, around, response !== undefined),
    article: isArticle ? { title, description: note.excerpt } : undefined,
    response,
    linked: link === undefined ? undefined : linkCard(site, link),
    tags: note.tags,
    warning: note.warning ?? '',
    language: /^[a-z]{2,3}(-[A-Za-z\d]{2,8})*$/.test(language) ? language : readSiteSettings(db).language,
    permalink: permalinkUrl(urls, note),
  };
}

/** What the note is on a service that has the post it names. A repost with words is a post of its own. */
export function reactionIn({ response }: Source): 'like' | 'repost' | undefined {
  if (response?.kind === 'like') return 'like';
  return response?.kind === 'repost' && response.isWordless ? 'repost' : undefined;
}
