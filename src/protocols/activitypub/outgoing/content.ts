import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml, shortUrl } from '../../../base/text.js';
import { MEDIA_TYPES } from '../../../core/media/formats.js';
import { screenCopyAt } from '../../../core/media/screen-copies.js';
import { findMediaByUrl } from '../../../core/media/store.js';
import { expandLinks } from '../../../core/notes/links.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { valuesOf } from '../../../core/notes/properties.js';
import { groupRuns, linksTo, textOfRuns } from '../../../core/notes/reading/lines.js';
import { type Media, type Reading, readHtml } from '../../../core/notes/reading/read.js';
import type { Links } from '../stored/posts.js';
import type { Document } from '../vocabulary.js';
import { markupOf } from './markup.js';

/** Mastodon shows this many files, and takes no activity over 1 MB. */
const SHOWN_FILES = 4;
const MAX_HTML_BYTES = 200_000;

const MENTION = /^@[^\s@/]+@[^\s@/]+$/;
const TYPES = { img: 'Image', video: 'Video', audio: 'Audio' };
/** Servers go by a file's content, but some want to be told its kind. */
const USUAL_TYPES = { img: 'image/jpeg', video: 'video/mp4', audio: 'audio/mpeg' };
/** Mastodon takes no heavier picture. */
const MAX_ANIMATION_BYTES = 16_000_000;

/** A note that is too long goes as its first lines. */
function read({ html, excerpt }: Note): Reading {
  if (Buffer.byteLength(html) <= MAX_HTML_BYTES) return readHtml(html);
  return { ...readHtml(escapeHtml(excerpt)), isPartial: true };
}

/** The handles that a note links to, as written. One that is folded away stays here. */
export function mentionsIn(note: Note): string[] {
  const links = read(note).lines.flatMap(({ runs }) => groupRuns(runs, ({ link }) => link));
  const labels = links.flatMap(([link, runs]) => (link ? textOfRuns(runs) : []));
  return [...new Set(labels.filter((label) => MENTION.test(label)))];
}

function attachmentOf({ db }: Context, { element, alt }: Media, url: string): Document {
  const original = findMediaByUrl(db, url);
  // Every server downloads each photo, so it gets the light copy.
  const copy = screenCopyAt(db, url, MAX_ANIMATION_BYTES);
  const file = copy ?? original;
  const mediaType = file?.type ?? MEDIA_TYPES[/\.(\w+)$/.exec(new URL(url).pathname)?.[1]?.toLowerCase() ?? ''];
  return {
    type: TYPES[element],
    mediaType: typeof mediaType === 'string' ? mediaType : USUAL_TYPES[element],
    url: copy?.url ?? url,
    name: alt || undefined,
    width: file?.width ?? undefined,
    height: file?.height ?? undefined,
  };
}

/** A note's body and files as other servers show them. Its warning is left to them. */
export function contentOf(
  context: Context,
  note: Note,
  links: Links,
  isArticle: boolean,
): { content: string; attachment: Document[] } {
  const { urls } = context;
  const { lines, media, isPartial } = read(note);
  const isThreaded =
    links.target?.id && note.postType !== 'rsvp' && valuesOf(note.properties, 'in-reply-to').length === 1;
  // The list of copies grows after the note is sent, which would show as an edit.
  const sent = lines.filter((line) => !linksTo(line, 'syndication') && !(isThreaded && linksTo(line, 'in-reply-to')));

  const files = new Map<string, Media>();
  for (const file of media) if (!files.has(expandLinks(file.url, urls))) files.set(expandLinks(file.url, urls), file);
  const attachment = [...files].flatMap(([url, file]) => (isWebUrl(url) ? [attachmentOf(context, file, url)] : []));

  const url = permalinkUrl(urls, note);
  const title = note.title && !isArticle ? `<p><strong>${escapeHtml(note.title)}</strong></p>` : '';
  const hasMore = isPartial || files.size > Math.min(attachment.length, SHOWN_FILES);
  const more = hasMore ? `<p><a href="${escapeHtml(url)}">${escapeHtml(shortUrl(url))}</a></p>` : '';
  return { content: title + markupOf(sent, { urls, mentions: links.mentions }) + more, attachment };
}
