import type { CheerioAPI } from 'cheerio';
import { escapeHtml } from '../../base/text.js';

const CONTENT = '.e-content, .p-content';
const BLOCKS = 'p, div, br, ul, ol, li, blockquote, pre';

/** Bridges show plain text in `white-space: pre`. Styles are dropped here, so its line breaks have to be markup. */
function keepLineBreaks($: CheerioAPI): void {
  const styled = $('[style]').filter((_, { attribs }) =>
    /white-space:\s*(pre|break-spaces)/i.test(attribs.style ?? ''),
  );
  styled.find('.p-content').add(styled.filter('.p-content')).removeClass('p-content').addClass('e-content');
  for (const node of styled.find('*').addBack().not('pre, pre *, script, style').contents().toArray()) {
    if (node.type !== 'text' || !node.data.includes('\n')) continue;
    const isEdge = (beside: typeof node.prev): boolean =>
      beside ? $(beside).is(BLOCKS) : $(node).parent().is(`${BLOCKS}, ${CONTENT}`);
    const start = isEdge(node.prev) ? node.data.trimStart() : node.data;
    const text = isEdge(node.next) ? start.trimEnd() : start;
    $(node).replaceWith(escapeHtml(text).replaceAll('\n', '<br>'));
  }
}

/** Content that its own page folds away, as ours does, is folded here under the same label. */
function markWarnings($: CheerioAPI): void {
  for (const content of $(CONTENT).toArray()) {
    const around = $(content).parentsUntil('.h-entry, .h-cite').filter('details');
    around.add($(content).children('details:first-child')).children('summary').addClass('p-content-warning');
  }
}

/** No image is ever shown, and an emoji is often one, so its description takes its place. */
function describeImages($: CheerioAPI): void {
  for (const image of $('.e-content img').toArray()) $(image).replaceWith(escapeHtml(image.attribs.alt ?? ''));
}

/** Puts into the markup what a page's readers see and a microformats parser would miss. */
export function markAsDisplayed($: CheerioAPI): void {
  keepLineBreaks($);
  markWarnings($);
  describeImages($);
}
