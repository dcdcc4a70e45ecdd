import type { Urls } from '../../base/http/urls.js';

/** The Markdown by which a note holds a document, labelled with the name that the file had. */
export function documentLink(urls: Urls, { name, filename }: { name: string; filename?: string }): string {
  const label = filename || 'PDF';
  return `[${label.replace(/[\\[\]*_`~<&#]/g, '\\$&')}](${urls.media(name)})`;
}
