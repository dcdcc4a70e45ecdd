import type { Context } from '../../../base/context.js';
import { escapeHtml, oneLine, shorten, textOfHtml } from '../../../base/text.js';
import type { Note } from '../note.js';
import { postTypeOf } from '../post-type.js';
import { firstText, isSwitchedOn, type Properties } from '../properties.js';
import { tagsOf } from '../tags.js';
import type { Content } from './content.js';
import { embedMedia, placeContent } from './embeds.js';
import { closingLines, openingLines } from './references.js';

export type Rendered = Pick<
  Note,
  'postType' | 'title' | 'excerpt' | 'warning' | 'isPinned' | 'tags' | 'attachments' | 'html' | 'text'
>;

const EXCERPT_LENGTH = 280;

/** Derives all that is shown of a note from its properties and its rendered content. */
export function renderNote(
  site: Pick<Context, 'db' | 'urls'>,
  type: string,
  properties: Properties,
  content: Content,
): Rendered {
  const title = oneLine(firstText(properties, 'name')) || null;
  const summary = oneLine(firstText(properties, 'summary'));
  const warning =
    oneLine(firstText(properties, 'content-warning')) ||
    (isSwitchedOn(properties, 'sensitive') ? 'Sensitive content' : null);
  const opening = openingLines(site, properties);
  const placed = placeContent(site, content.html);
  const media = embedMedia(site, properties, placed.html);
  if (placed.firstImage && !media.attachments.some(({ kind }) => kind === 'photo')) {
    media.attachments.push({ kind: 'photo', url: placed.firstImage });
  }

  // A name equal to the content is how microformats say "this has no title".
  const classes = title ? 'e-content' : 'e-content p-name';
  let body = (placed.html && `<div class="${classes}" dir="auto">${placed.html}</div>`) + media.html;
  if (warning) {
    body = `<details class="warning"><summary dir="auto">${escapeHtml(warning)}</summary>${body}</details>`;
  }
  const lead = summary && `<p class="p-summary" dir="auto">${escapeHtml(summary)}</p>`;
  const html = opening + lead + body + closingLines(site, properties);

  const altText = oneLine(media.altTexts.join(' '));
  const gist = warning || summary || textOfHtml(placed.html) || textOfHtml(opening) || altText;
  return {
    postType: postTypeOf(type, properties),
    title,
    excerpt: shorten(gist, EXCERPT_LENGTH),
    warning,
    isPinned: isSwitchedOn(properties, 'pinned'),
    tags: tagsOf(properties, content.hashtags),
    attachments: media.attachments,
    html,
    text: `${textOfHtml(html)} ${altText}`.trim(),
  };
}
