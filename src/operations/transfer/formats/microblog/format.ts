import { UserError } from '../../../../base/errors.js';
import { isWebUrl } from '../../../../base/http/urls.js';
import type { Value } from '../../../../core/notes/properties.js';
import { FilesByName, pathOfLink } from '../../archive/by-name.js';
import { locateMedia } from '../../links.js';
import { oldPathsOf, propertiesOf, withoutScheme } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { at, listAt, textAt } from '../../text/json.js';
import { type Format, findFiles } from '../format.js';

/** A reply opens with the name of whom it answers, as a link to their Micro.blog profile. */
const REPLY = /^\s*(\[@[^\]\s]+\]\(https?:\/\/micro\.blog\/|(<p>)?<a href="https?:\/\/micro\.blog\/[^"]*">@)/;

/** A file's name is enough under `uploads/`, because the Mac app's year folders can differ from the blog's. */
function locate(files: FilesByName, postUrl: string, link: string): { path: string } | undefined {
  const hostOf = (url: string): string => withoutScheme(url).replace(/\/.*/s, '');
  const isOwn = !isWebUrl(link) || hostOf(link) === hostOf(postUrl) || hostOf(link).endsWith('.micro.blog');
  if (isOwn) return files.find(link, 1);
  return /^\/uploads\//i.test(pathOfLink(link)) ? files.find(link, 3) : undefined;
}

function readItem(reading: Reading, files: FilesByName, item: Value, place: Place): Outcome {
  const [id, url] = [textAt(item, 'id'), textAt(item, 'url')];
  if (!id && !url) throw new UserError('It has neither "id" nor "url".');
  place.post = url || id;
  const date = reading.date('date_published', textAt(item, 'date_published') || textAt(item, 'date_modified'));
  const modified = textAt(item, 'date_modified');
  const html = textAt(item, 'content_html');
  const attached = (kind: string): string[] =>
    listAt(item, 'attachments')
      .filter((attachment) => textAt(attachment, 'mime_type').startsWith(kind))
      .map((attachment) => textAt(attachment, 'url'));
  const properties = propertiesOf({
    name: textAt(item, 'title'),
    // In a Blog Archive, unlike other JSON Feeds, the text is the Markdown that the author wrote.
    content: textAt(item, 'content_text').replaceAll('\r\n', '\n') || (html && { html }),
    summary: textAt(item, 'summary'),
    published: date.text,
    updated: modified && reading.date('date_modified', modified).text,
    category: listAt(item, 'tags').map((tag) => textAt(tag)),
    photo: attached('image/'),
    video: attached('video/'),
    audio: attached('audio/'),
    'bookmark-of': textAt(item, 'external_url'),
    visibility: REPLY.test(textAt(item, 'content_text') || html) && !textAt(item, 'title') && 'unlisted',
    'post-status': /^(true|draft)$/i.test(textAt(item, 'draft') || textAt(at(item, '_microblog'), 'status')) && 'draft',
  });
  const address = [url, id].find(isWebUrl) ?? '';
  const slug = /([^/]+?)(\.html?)?\/?$/.exec(pathOfLink(address || url).slice(-500))?.[1];
  // The web and Mac exports give one post different ids, but the same address.
  const key = address ? `microblog:${withoutScheme(address)}` : `microblog:${url}:${id}:${date.time}`;
  return {
    properties,
    slug,
    origin: { key: reading.has(key) && id !== address ? `${key}:${id}` : key, oldPaths: oldPathsOf(address || url) },
    order: date.time,
    files: locateMedia(properties, (link) => locate(files, address, link)),
    // `uploads/…` starts from the blog's root.
    formerUrl: address && new URL('/', address).href,
  };
}

export const microblog: Format = {
  name: 'microblog',
  find: (archive) => findFiles(archive, /(^|\/)feed\.json$/i, /^\s*\{[\s\S]*(jsonfeed\.org|"items"\s*:\s*\[)/i),

  async read(reading, feeds) {
    reading.suggestDrafts('A Blog Archive cannot mark drafts, and the Mac app puts them in.');
    const files = new FilesByName(reading.archive);
    for (const file of feeds) {
      await reading.takeItems(file, /^"items"\s*:$/i, (item, place) => readItem(reading, files, item, place));
    }
    return undefined;
  },
};
