import { UserError } from '../../../../base/errors.js';
import { hostOf, isWebUrl, withoutScheme } from '../../../../base/http/urls.js';
import { at, listAt, textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import { jsonItem } from '../../../../protocols/feeds/reading/json-feed.js';
import { decodeEntities } from '../../../../protocols/feeds/reading/plain.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { FilesByName, pathOfLink } from '../../archive/by-name.js';
import { locateMedia } from '../../links.js';
import { oldPathsOf, propertiesOf, slugOfPath } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { peekText } from '../../text/decode.js';
import { withoutUnusedDefinitions } from '../../text/definitions.js';
import { plainToMarkdown } from '../../text/plain.js';
import { type Format, findFiles } from '../format.js';

interface Source {
  file: ArchiveFile;
  files: FilesByName;
  /** Micro.blog's Blog Archive, and not just any JSON Feed. */
  isArchive: boolean;
}

export const JSON_FEED = /^\s*\{[\s\S]*(jsonfeed\.org|"items"\s*:\s*\[)/i;
const MARKUP = /\]\(|<[a-z]+[\s>]/i;
const FORMATTING = /<(em|i|strong|b|del|code|pre|blockquote|li|table|h\d)\b/i;
/** A reply opens with the name of whom it answers, as a link to their Micro.blog profile. */
const REPLY = /^\s*(\[@[^\]\s]+\]\(https?:\/\/micro\.blog\/|(<p>)?<a href="https?:\/\/micro\.blog\/[^"]*">@)/;

/** A file's name is enough under `uploads/`, because the Mac app's year folders can differ from the blog's. */
function locate(files: FilesByName, postUrl: string, link: string): { path: string } | undefined {
  const isOwn = !isWebUrl(link) || hostOf(link) === hostOf(postUrl) || hostOf(link).endsWith('.micro.blog');
  if (isOwn) return files.find(link, 1);
  return /^\/uploads\//i.test(pathOfLink(link)) ? files.find(link, 3) : undefined;
}

/** In a Blog Archive the text is the Markdown that the author wrote. Elsewhere it is the HTML with its markup taken out. */
function contentOf(text: string, html: string, isArchive: boolean): Value {
  const addresses = [...html.matchAll(/\s(?:href|src)=["']([^"'#][^"']*)/gi)].map(([, address = '']) =>
    decodeEntities(address),
  );
  const holdsAll = addresses.every((address) => text.includes(address.replace(/\/$/, '').replace(/.*\//, '')));
  const isSource =
    (isArchive || MARKUP.test(text)) && holdsAll && (!FORMATTING.test(html) || /[*_`#<>|~]|^(-|\d+\.| ) /m.test(text));
  if (text && (isSource || (isArchive && MARKUP.test(text)))) return withoutUnusedDefinitions(text);
  return html ? { html } : plainToMarkdown([text]);
}

function readItem(reading: Reading, { file, files, isArchive }: Source, item: Value, place: Place): Outcome {
  const { id, title, about, coverUrl, published, updated, enclosures, authors } = jsonItem(item);
  const url = textAt(item, 'url');
  if (!id && !url) throw new UserError('It has neither "id" nor "url".');
  place.post = url || id;
  const stated = published?.text ?? '';
  const date = stated || isArchive ? reading.date('date_published', stated) : reading.fileDate(file, place);
  const html = textAt(item, 'content_html');
  const attached = (wanted: string): string[] => enclosures.filter(({ kind }) => kind === wanted).map((one) => one.url);
  const properties = propertiesOf({
    name: title,
    content: contentOf(textAt(item, 'content_text').replaceAll('\r\n', '\n'), html, isArchive),
    featured: coverUrl,
    summary: textAt(item, 'summary'),
    published: date.text,
    updated: updated && reading.date(updated.name, updated.text).text,
    category: listAt(item, 'tags').map((tag) => textAt(tag)),
    photo: attached('image'),
    video: attached('video'),
    audio: attached('audio'),
    'bookmark-of': about,
    visibility: (!stated || (REPLY.test(textAt(item, 'content_text') || html) && !title)) && 'unlisted',
    'post-status': /^(true|draft)$/i.test(textAt(item, 'draft') || textAt(at(item, '_microblog'), 'status')) && 'draft',
  });
  const address = [url, id].find(isWebUrl) ?? '';
  const slug = slugOfPath(pathOfLink(address || url));
  for (const other of enclosures.filter(({ kind }) => !/^(image|video|audio)$/.test(kind))) {
    reading.report.warn(
      place,
      `Its attachment ${other.url} is no photo, video or audio. Link to it in the note.`,
      'attachment',
    );
  }
  // The web and Mac exports give one post different ids, but the same address.
  const key = address ? `microblog:${withoutScheme(address)}` : `microblog:${url}:${id}:${stated && date.time}`;
  return {
    properties,
    slug,
    origin: { key: reading.has(key) && id !== address ? `${key}:${id}` : key, oldPaths: oldPathsOf(address || url) },
    order: date.time,
    files: locateMedia(properties, (link) => locate(files, address, link)),
    // In a Blog Archive, `uploads/…` starts from the blog's root.
    formerUrl: address && isArchive ? new URL('/', address).href : address,
    isPartial: !isArchive,
    authors: authors.map(({ name }) => [name]),
  };
}

export async function readJsonFeed(
  reading: Reading,
  file: ArchiveFile,
  files: FilesByName,
  isArchive: boolean,
): Promise<void> {
  await reading.takeItems(file, /^"items"\s*:$/i, (item, place) =>
    readItem(reading, { file, files, isArchive }, item, place),
  );
}

export const microblog: Format = {
  name: 'microblog',
  takesEveryone: true,
  // A JSON Feed that comes alone, and does not name Micro.blog, is any site's.
  async find(archive) {
    const feeds = await findFiles(archive, /(^|\/)feed\.json$/i, JSON_FEED);
    return archive.size === 1 && feeds[0] && !/micro\.?blog|"uploads\/|\(uploads\//.test(await peekText(feeds[0]))
      ? []
      : feeds;
  },

  async read(reading, feeds) {
    reading.suggestDrafts('A Blog Archive cannot mark drafts, and the Mac app puts them in.');
    const files = new FilesByName(reading.archive);
    for (const file of feeds) await readJsonFeed(reading, file, files, true);
    return undefined;
  },
};
