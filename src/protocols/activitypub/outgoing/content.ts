import { type CheerioAPI, load } from 'cheerio/slim';
import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml, oneLine, shortUrl } from '../../../base/text.js';
import { withoutCards } from '../../../core/cards/markup.js';
import { MEDIA_TYPES } from '../../../core/media/formats.js';
import { screenCopyAt } from '../../../core/media/screen-copies.js';
import { findMediaByUrl } from '../../../core/media/store.js';
import { shownHtml } from '../../../core/notes/links.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { valuesOf } from '../../../core/notes/properties.js';
import type { Links } from '../stored/posts.js';
import type { Document } from '../vocabulary.js';

/** Mastodon shows this many files, and takes no activity over 1 MB. */
const SHOWN_FILES = 4;
const MAX_HTML_BYTES = 200_000;

const MENTION = /^@[^\s@/]+@[^\s@/]+$/;
const TYPES: Record<string, string> = { img: 'Image', video: 'Video', audio: 'Audio' };
/** Servers go by a file's content, but some want to be told its kind. */
const USUAL_TYPES: Record<string, string> = { img: 'image/jpeg', video: 'video/mp4', audio: 'audio/mpeg' };
/** Mastodon takes no heavier picture. */
const MAX_ANIMATION_BYTES = 16_000_000;

/** A longer one goes as its first lines and a link. */
function isWhole({ html }: Note): boolean {
  return Buffer.byteLength(html) <= MAX_HTML_BYTES;
}

function parse({ urls }: Context, note: Note): CheerioAPI {
  const html = isWhole(note) ? withoutCards(shownHtml(note, urls, 'elsewhere')) : `<p>${escapeHtml(note.excerpt)}</p>`;
  const $ = load(html, { xml: { xmlMode: false, encodeEntities: 'utf8' } });
  // The list of copies grows after the note is sent, which would show as an edit.
  $('.u-syndication').closest('.context').remove();
  return $;
}

/** The handles that a note links to, as written. */
export function mentionsIn(context: Context, note: Note): string[] {
  const $ = parse(context, note);
  const texts = $('a')
    .toArray()
    .map((link) => $(link).text());
  return [...new Set(texts.filter((text) => MENTION.test(text)))];
}

function attachmentsIn({ db }: Context, $: CheerioAPI): Document[] {
  const found = new Map<string, Document>();
  for (const element of $('img, video, audio')) {
    const { src, alt, title } = element.attribs;
    const url = src ?? $(element).find('source').attr('src') ?? '';
    if (!isWebUrl(url) || found.has(url)) continue;
    const original = findMediaByUrl(db, url);
    // Every server downloads each photo, so it gets the light copy.
    const copy = screenCopyAt(db, url, MAX_ANIMATION_BYTES);
    const file = copy ?? original;
    const mediaType = file?.type ?? MEDIA_TYPES[/\.(\w+)$/.exec(new URL(url).pathname)?.[1]?.toLowerCase() ?? ''];
    found.set(url, {
      type: TYPES[element.name],
      mediaType: typeof mediaType === 'string' ? mediaType : USUAL_TYPES[element.name],
      url: copy?.url ?? url,
      name: alt || title || undefined,
      width: file?.width ?? undefined,
      height: file?.height ?? undefined,
    });
  }
  return [...found.values()];
}

/** With the classes by which apps open a hashtag or an account themselves, and show no preview of it. */
function markLinks({ urls }: Context, $: CheerioAPI, { mentions }: Links): void {
  for (const link of $('a[href]')
    .toArray()
    .map((element) => $(element))) {
    const mentioned = mentions.find(({ handle }) => handle === link.text());
    if (mentioned) link.attr({ href: mentioned.url, class: 'u-url mention' });
    else if (/^[#＃]/.test(link.text()) && urls.routeOf(link.attr('href') ?? '')?.startsWith('/tags/')) {
      link.attr({ class: 'mention hashtag', rel: 'tag' });
    }
  }
}

/** Most servers drop these elements and run their text together. */
function simplify($: CheerioAPI): void {
  $('img, video, audio, .photos, .media-link').remove();
  for (const table of $('table').toArray().reverse()) {
    const rows = $(table).find('tr').toArray();
    const cellsOf = (row: (typeof rows)[number]): string[] =>
      $(row)
        .children()
        .toArray()
        .map((cell) => $(cell).html() ?? '');
    $(table).replaceWith(`<p>${rows.map((row) => cellsOf(row).join(' | ')).join('<br>')}</p>`);
  }
  $('summary, figcaption, dt, dd').prop('tagName', 'p');
  $('p, a')
    .filter((_, element) => !oneLine($(element).text()))
    .remove();
}

/** Without the elements that the site puts around a body. Moving their children out would take quadratic time. */
function unwrapped($: CheerioAPI, nodes: ReturnType<CheerioAPI>): string {
  const parts = nodes.toArray().map((each) => {
    const node = $(each);
    if (node.is('details.warning')) return unwrapped($, node.contents());
    return node.is('.e-content') ? node.html() : $.html(node);
  });
  return parts.join('');
}

/** A note's body and files as other servers show them. Its warning is left to them. */
export function contentOf(
  context: Context,
  note: Note,
  links: Links,
  isArticle: boolean,
): { content: string; attachment: Document[] } {
  const $ = parse(context, note);
  const isPlainReply = note.postType !== 'rsvp' && valuesOf(note.properties, 'in-reply-to').length === 1;
  if (links.target?.id && isPlainReply) $('.u-in-reply-to').closest('.context').remove();
  $('details.warning > summary').remove();
  const attachment = attachmentsIn(context, $);
  markLinks(context, $, links);
  if (!isArticle) simplify($);

  const url = permalinkUrl(context.urls, note);
  const title = note.title && !isArticle ? `<p><strong>${escapeHtml(note.title)}</strong></p>` : '';
  const hasMore = !isWhole(note) || (!isArticle && attachment.length > SHOWN_FILES);
  const more = hasMore ? `<p><a href="${escapeHtml(url)}">${escapeHtml(shortUrl(url))}</a></p>` : '';
  return { content: title + unwrapped($, $.root().contents()).trim() + more, attachment };
}
