import type { Context } from '../../../base/context.js';
import { escapeHtml, oneLine, shorten, textOfHtml } from '../../../base/text.js';
import { siteWords } from '../../words/words.js';
import { MEDIA_KINDS, type Note } from '../note.js';
import { postTypeOf } from '../post-type.js';
import { firstText, isSwitchedOn, type Properties } from '../properties.js';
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

/** Text stands for a note without the labels and numbers that only make sense as links. */
function textOf(html: string): string {
  return textOfHtml(
    html.replace(/<sup class="footnote-ref">.*?<\/sup>|<a class="(footnote-back|media-link)".*?<\/a>/g, ''),
  );
}

/** Some apps send the opening of the text as its name, which would show what a warning hides. */
function repeats(name: string, text: string): boolean {
  const start = /^(.+?)\s*(?:…|\.{3})$/.exec(name)?.[1];
  return start ? text.startsWith(start) : text === name;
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
  const placed = placeContent(site, content.html);
  const contentText = textOf(placed.html.replace(/<ol class="footnotes".*/s, ''));
  const name = oneLine(firstText(properties, 'name'));
  const title = name && !(warning && repeats(name, contentText)) ? name : null;
  const summary = oneLine(firstText(properties, 'summary'));
  const opening = openingLines(site, properties);
  const media = embedMedia(site, properties, placed.html);
  const attachments = [
    ...media.attachments,
    ...MEDIA_KINDS.flatMap((kind) =>
      media.attachments.some((other) => other.kind === kind)
        ? []
        : (placed.shown.find((one) => one.kind === kind) ?? []),
    ),
  ];

  // A name equal to the content is how microformats say "this has no title".
  const classes = title ? 'e-content' : 'e-content p-name';
  const labelled = placed.html.replaceAll('<a class="footnote-back"', `$& aria-label="${words.html('backToText')}"`);
  const body = [
    opening,
    summary && `<p class="p-summary" dir="auto">${escapeHtml(summary)}</p>`,
    media.featured,
    labelled && `<div class="${classes}" dir="${directionOf(labelled)}">${labelled}</div>`,
    media.html,
    closingLines(site, properties),
  ].join('');
  const html = warning
    ? `<details class="warning"><summary dir="auto">${escapeHtml(warning)}</summary>${body}</details>`
    : body;

  const altText = oneLine([...placed.altTexts, ...media.altTexts].join(' '));
  const gist = warning || summary || contentText || textOfHtml(opening) || altText;
  return {
    postType: postTypeOf(type, properties),
    title,
    excerpt: shorten(gist, EXCERPT_LENGTH),
    warning,
    isPinned: isSwitchedOn(properties, 'pinned'),
    tags: tagsOf(properties, content.hashtags),
    attachments,
    html: withCards(site, properties, html),
    text: `${textOf(html)} ${altText}`.trim(),
  };
}
