import type { Context } from '../../../base/context.js';
import { escapeHtml, oneLine, shorten } from '../../../base/text.js';
import { siteWords } from '../../words/words.js';
import { type Attachment, MEDIA_KINDS, type Note } from '../note.js';
import { postTypeOf } from '../post-type.js';
import { firstText, isSwitchedOn, type Properties } from '../properties.js';
import { type Reading, readHtml } from '../reading/read.js';
import { withoutFoldedHashtags } from '../reading/tags.js';
import { gistOf, searchText } from '../reading/text.js';
import { tagsOf } from '../tags.js';
import { embedMedia } from './attached-media.js';
import { withCards } from './cards.js';
import type { Content } from './content.js';
import { placeContent } from './embeds.js';
import { directionOf } from './html/directions.js';
import { closingLines, openingLines } from './references.js';

export type Rendered = Pick<
  Note,
  'postType' | 'title' | 'excerpt' | 'warning' | 'isPinned' | 'tags' | 'attachments' | 'html' | 'text'
>;

const EXCERPT_LENGTH = 280;

/** Some apps send the opening of the text as its name, which would show what a warning hides. */
function repeats(name: string, text: string): boolean {
  const start = /^(.+?)\s*(?:…|\.{3})$/.exec(name)?.[1];
  return start ? text.startsWith(start) : text === name;
}

/** The files that stand for a note elsewhere: those attached, or the first of each kind in its text. None is folded. */
function attachmentsOf(attached: Attachment[], inText: Attachment[], { media, folded }: Reading): Attachment[] {
  const hidden = new Set(folded.media.map(({ url }) => url));
  for (const { url } of media) hidden.delete(url);
  const open = attached.filter(({ url }) => !hidden.has(url));
  const missing = MEDIA_KINDS.filter((kind) => !open.some((file) => file.kind === kind));
  return [
    ...open,
    ...missing.flatMap((kind) => inText.find((file) => file.kind === kind && !hidden.has(file.url)) ?? []),
  ];
}

/** Derives all that is shown of a note from its properties and its rendered content. */
export function renderNote(
  site: Pick<Context, 'db' | 'urls'>,
  type: string,
  properties: Properties,
  content: Content,
): Rendered {
  const words = siteWords(site.db);
  const warning =
    oneLine(firstText(properties, 'content-warning')) ||
    (isSwitchedOn(properties, 'sensitive') ? words.text('sensitive') : null);
  const placed = placeContent(site, content.html, properties);
  const said = readHtml(placed.html);
  const contentText = gistOf(said.lines);
  const name = oneLine(firstText(properties, 'name'));
  const title = name && !(warning && repeats(name, contentText)) ? name : null;
  const summary = oneLine(firstText(properties, 'summary'));
  const opening = openingLines(site, properties);
  const media = embedMedia(site, properties, placed.html);

  // A name equal to the content is how microformats say "this has no title".
  const classes = title ? 'e-content' : 'e-content p-name';
  const { html: text, hashtags } = withoutFoldedHashtags({ ...content, html: placed.html }, said);
  const labelled = text.replaceAll('<a class="footnote-back"', `$& aria-label="${words.html('backToText')}"`);
  const above = opening + (summary && `<p class="p-summary" dir="auto">${escapeHtml(summary)}</p>`) + media.featured;
  const below = media.html + closingLines(site, properties);
  const body = above + (labelled && `<div class="${classes}" dir="${directionOf(labelled)}">${labelled}</div>`) + below;
  const html = warning
    ? `<details class="warning"><summary dir="auto">${escapeHtml(warning)}</summary>${body}</details>`
    : body;

  const parts = [readHtml(above), said, readHtml(below)];
  const altText = (): string => oneLine(parts.flatMap((part) => part.media.map(({ alt }) => alt)).join(' '));
  const gist =
    warning ||
    summary ||
    contentText ||
    gistOf(readHtml(opening).lines) ||
    altText() ||
    gistOf(readHtml(media.html).lines);
  return {
    postType: postTypeOf(type, properties, Boolean(title) && !media.html),
    title,
    excerpt: shorten(gist, EXCERPT_LENGTH),
    warning,
    isPinned: isSwitchedOn(properties, 'pinned'),
    tags: tagsOf(properties, hashtags),
    attachments: attachmentsOf(media.attachments, placed.shown, said),
    html: withCards(site, properties, html),
    text: searchText(parts),
  };
}
