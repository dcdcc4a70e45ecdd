import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { oneLine } from '../../../base/text.js';
import { findMediaByUrl, type MediaFile } from '../../../core/media/store.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { firstText, isObject, textOf, urlOf, valuesOf } from '../../../core/notes/properties.js';
import { renderContentSafely } from '../../../core/notes/rendering/content.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { type Piece, piecesOfText } from './pieces.js';
import { plainText } from './plain-text.js';

export type CopiedNote = Pick<Note, 'slug' | 'postType' | 'title' | 'excerpt' | 'warning' | 'tags' | 'properties'>;

export interface Photo {
  file: MediaFile;
  alt: string;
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
  tags: string[];
  warning: string;
  language: string;
  permalink: string;
}

export async function sourceOf({ db, urls }: Pick<Context, 'db' | 'urls'>, note: CopiedNote): Promise<Source> {
  const { properties, title } = note;
  const content = plainText((await renderContentSafely(valuesOf(properties, 'content'))).html, urls);
  const attached = valuesOf(properties, 'photo').map((value) => ({
    url: urlOf(value),
    alt: isObject(value) ? textOf(value.alt) : '',
  }));
  const photos = new Map<string, Photo>();
  let isPartial = content.isPartial || ['video', 'audio'].some((name) => valuesOf(properties, name).length > 0);
  for (const { url, alt } of [...content.images, ...attached]) {
    const file = findMediaByUrl(db, url);
    if (file?.type.startsWith('image/'))
      photos.set(file.name, { file, alt: photos.get(file.name)?.alt || oneLine(alt) });
    else if (url) isPartial = true;
  }

  const isWordless = content.pieces.length === 0 && photos.size === 0;
  const [response] = RESPONSES.flatMap(([name, kind]) => {
    const url = urlOf(valuesOf(properties, name)[0]);
    return isWebUrl(url) ? { kind, url: new URL(url).href, isWordless } : [];
  });
  const heading = title ? [...piecesOfText(title), ...(content.pieces.length > 0 ? [{ text: '\n\n' }] : [])] : [];
  // A check-in or an RSVP says what it is in a line that only its page has.
  const isOnlyLine = isWordless && !title && (response?.kind ?? 'reply') === 'reply';
  const isArticle = title && !response && (content.pieces.length > 0 || photos.size === 0);
  const language = firstText(properties, 'lang');
  return {
    pieces: isOnlyLine ? piecesOfText(note.excerpt) : [...heading, ...content.pieces],
    photos: [...photos.values()],
    isPartial: isPartial || isOnlyLine,
    article: isArticle ? { title, description: note.excerpt } : undefined,
    response,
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
