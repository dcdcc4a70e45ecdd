import type { Urls } from '../../base/http/urls.js';
import { oneLine, shorten } from '../../base/text.js';

/** The Markdown by which a note holds a document, labelled with the name that the file had. */
export function documentLink(urls: Urls, { name, filename }: { name: string; filename?: string }): string {
  const label = shorten(oneLine(filename ?? ''), 120) || 'PDF';
  return `[${label.replace(/[\\[\]*_`~<&#]/g, '\\$&')}](${urls.media(name)})`;
}
