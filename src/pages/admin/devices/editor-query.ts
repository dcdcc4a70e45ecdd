import { field } from '../../../base/http/serving/fields.js';
import { isWebUrl, type Urls } from '../../../base/http/urls.js';
import { oneLine } from '../../../base/text.js';
import { documentLink } from '../../../core/media/document-link.js';
import { isDocument } from '../../../core/media/formats.js';
import type { UploadedFile } from '../frame/submission.js';

/** Android has no place for a link, so apps put it at the end of the text, or in the title. */
function splitLink(text: string): { rest: string; link: string } {
  const link = text.split(/\s/).at(-1) ?? '';
  return isWebUrl(link) ? { rest: text.slice(0, -link.length).trim(), link } : { rest: text, link: '' };
}

/** The editor's query for the words of a share. A link alone opens as a bookmark, which one tap makes a reply or like. */
export function editorQuery(fields: object, hasFiles: boolean): URLSearchParams {
  const [title = '', text = '', url = ''] = ['title', 'text', 'url'].map((name) => field(fields, name).trim());
  const { rest, link: found } = splitLink(text || title);
  const link = hasFiles ? '' : isWebUrl(url) ? url : found;
  const words = link && link === found ? rest : text || title;
  const heading = text && title !== link ? oneLine(title) : '';
  // Beside a link, words that are only the page's title are the bookmark's name.
  const isOnlyTitle = link !== '' && (!text || oneLine(words) === heading);
  const values = {
    'bookmark-of': link,
    name: isOnlyTitle ? oneLine(words) : link || !words.includes(heading) ? heading : '',
    content: [isOnlyTitle ? '' : words, url === link || words.includes(url) ? '' : url].filter(Boolean).join('\n\n'),
  };
  return new URLSearchParams(Object.entries(values).filter(([, value]) => value));
}

export function addFiles(urls: Urls, query: URLSearchParams, files: UploadedFile[]): URLSearchParams {
  for (const file of files) {
    // The library does not know the name that a document came with, which is its label.
    if (isDocument(file)) query.set('content', `${query.get('content') ?? ''}\n\n${documentLink(urls, file)}`.trim());
    else query.append('media', file.name);
  }
  return query;
}
