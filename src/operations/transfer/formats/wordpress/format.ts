import { UserError } from '../../../../base/errors.js';
import { isWebUrl, percentDecode, withoutScheme } from '../../../../base/http/urls.js';
import { oneLine, shorten } from '../../../../base/text.js';
import { decodeEntities } from '../../../../protocols/feeds/reading/plain.js';
import { childText, type Element, parseItem } from '../../../../protocols/feeds/reading/xml.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { FilesByName } from '../../archive/by-name.js';
import { locateMedia } from '../../links.js';
import { oldPathsOf, propertiesOf } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { streamText } from '../../text/decode.js';
import { splitItems } from '../../text/xml-items.js';
import { type Format, findFiles } from '../format.js';
import { Library } from './attachments.js';
import { commentsOf, type User, usersIn } from './comments.js';
import { metaValues } from './fields.js';
import { image, postHtml } from './html.js';

interface Blog {
  users: User[];
  url: string;
  library: Library;
  files: FilesByName;
  /** By key: the date and slug of the first post that had it. */
  identities: Map<string, string>;
}

const OWN_TYPES = /^(attachment|revision|nav_menu_item|custom_css|customize_changeset|oembed_cache|wp_\w+)$/;
const NOT_IN_FILE = 'are not in the file. Export "All content", which lists the media, or add them in the editor.';
/** Plug-ins mark their own custom fields with an underscore, but for these. */
const OWN_FIELDS =
  /^(_|$|enclosure$|dsq_|aktt_|jabber_|reddit$|email_notification$|tagazine|publicize|original_post_id$|superawesome$)/;
const FORMATTING = /<\/?(a|abbr|b|br|cite|code|del|em|i|p|small|span|strong|sub|sup|u)(\s[^<>]*|\/)?>/gi;

/** Titles, excerpts and terms are HTML. */
function plain(html: string): string {
  return decodeEntities(html.replace(FORMATTING, '')).trim();
}

/** A draft has zeros for its time in UTC, and its local time is in a zone that the file does not name. */
function dateOf(reading: Reading, item: Element, field: string): { time: number; text: string } | undefined {
  const [utc, local] = [childText(item, `${field}_gmt`), childText(item, field)];
  const isSet = (text: string): boolean => text !== '' && !/^0000|-0001/.test(text);
  if (isSet(utc)) return reading.date(`${field}_gmt`, utc, 'UTC');
  const rss = field === 'wp:post_date' && childText(item, 'wp:status') === 'publish' ? childText(item, 'pubdate') : '';
  if (isSet(rss)) return reading.date('pubDate', rss, 'UTC');
  return isSet(local) ? reading.date(field, local) : undefined;
}

function oldPaths(blog: Blog, item: Element, id: string): string[] {
  const [link, slug] = [childText(item, 'link'), childText(item, 'wp:post_name')];
  const formerSlugs = slug ? metaValues(item, '_wp_old_slug').filter(Boolean) : [];
  const at = link.toLowerCase().lastIndexOf(`/${slug.toLowerCase()}`) + 1;
  const withSlug = (former: string): string =>
    at > 8 ? link.slice(0, at) + former + link.slice(at + slug.length) : '';
  const query = `${childText(item, 'wp:post_type') === 'page' ? 'page_id' : 'p'}=${id}`;
  const short = /^\d+$/.test(id) ? `${blog.url.replace(/\/$/, '')}/?${query}` : '';
  return oldPathsOf(link, short, ...formerSlugs.map((former) => withSlug(former)));
}

function readItem(reading: Reading, blog: Blog, item: Element, place: Place): Outcome {
  const type = childText(item, 'wp:post_type').toLowerCase() || 'post';
  const status = childText(item, 'wp:status').toLowerCase();
  // A plug-in's "published" entries can be orders, or messages from a contact form.
  if (type !== 'post' && type !== 'page') {
    if (!OWN_TYPES.test(type))
      reading.report.notice(`Entries of the type "${shorten(oneLine(type), 40)}" were skipped.`);
    return 'notAPost';
  }
  if (status === 'trash') return 'deleted';
  if (status === 'auto-draft') return 'notAPost';
  const id = childText(item, 'wp:post_id') || childText(item, 'guid') || childText(item, 'link');
  const title = plain(childText(item, 'title'));
  place.post = `${id} ${title}`;
  if (!id) throw new UserError('It has no "wp:post_id".');
  const isDraft = !['publish', 'future', 'private'].includes(status);
  const date = dateOf(reading, item, 'wp:post_date');
  if (!date && !isDraft) throw new UserError('It has no date: "wp:post_date" is missing or empty.');

  const body = postHtml(childText(item, 'content:encoded'), (ids) => {
    const pictures = blog.library.gallery(id, ids);
    if (pictures.length < Math.max(new Set(ids).size, 1))
      reading.report.warn(place, `Pictures of its [gallery] ${NOT_IN_FILE}`);
    return pictures;
  });
  const [featured] = metaValues(item, '_thumbnail_id').flatMap((thumbnail) => blog.library.gallery(id, [thumbnail]));
  if (!featured && metaValues(item, '_thumbnail_id').some((value) => Number(value) > 0)) {
    reading.report.warn(place, `Its featured pictures ${NOT_IN_FILE}`);
  }
  const isShown = !featured || body.includes(featured.url.replace(/\.\w+$/, ''));
  const html = isShown ? body : `<figure>${image(featured)}</figure>\n${body}`;
  const terms = item.children.filter(
    ({ name, attributes: { domain = 'category' } }) => name === 'category' && /^(category|post_tag|tag)$/i.test(domain),
  );
  const isLocked = status === 'private' || childText(item, 'wp:post_password') !== '';
  const modified = dateOf(reading, item, 'wp:post_modified');
  // A podcast's episode is a custom field of three lines: address, size and type.
  const enclosed = (kind: string): string[] =>
    metaValues(item, 'enclosure').flatMap((value) => {
      const [url = '', , mediaType = ''] = value.split(/\s+/);
      return mediaType.startsWith(kind) && !html.includes(url) ? [url] : [];
    });
  const properties = propertiesOf({
    name: title,
    summary: plain(childText(item, 'excerpt:encoded')),
    content: html && { html },
    published: date?.text,
    updated: modified && date && modified.time > date.time ? modified.text : undefined,
    category: [...new Set(terms.map(({ text }) => plain(text)))].filter((name) => name !== 'Uncategorized'),
    'post-status': isDraft && 'draft',
    visibility: isLocked && 'private',
    'mp-channel': type === 'page' && 'pages',
    pinned: childText(item, 'wp:is_sticky') === '1' && 'true',
    comments: type === 'post' && childText(item, 'wp:comment_status') === 'closed' && 'closed',
    audio: enclosed('audio'),
    video: enclosed('video'),
  });
  for (const field of item.children.map((child) => childText(child, 'wp:meta_key'))) {
    if (!OWN_FIELDS.test(field))
      reading.report.tally('These custom fields have no place here, and stay in the export', field);
  }
  const link = childText(item, 'link');
  const home = blog.url || (isWebUrl(link) ? new URL(link).host : childText(item, 'guid'));
  // A post shows a resized copy, which the export of the media library does not hold.
  const locate = (url: string): ArchiveFile | undefined =>
    blog.files.find(url, 3) ?? blog.files.find(url.replace(/-\d+x\d+(?=\.\w+)/, ''), 3);
  const slug = percentDecode(childText(item, 'wp:post_name'));
  const key = `wordpress:${withoutScheme(home)}:${id}`;
  // Files that were merged by hand can give two posts one id.
  const identity = `${date?.time} ${slug || title}`;
  if (!blog.identities.has(key)) blog.identities.set(structuredClone(key), structuredClone(identity));
  return {
    properties,
    slug,
    origin: {
      key: blog.identities.get(key) === identity ? key : `${key}:${identity}`,
      oldPaths: oldPaths(blog, item, id),
    },
    order: date?.time ?? Date.now(),
    files: locateMedia(properties, locate),
    formerUrl: [link, blog.url].find(isWebUrl),
    authors: [[childText(item, 'dc:creator')]],
    comments: commentsOf(reading, item, date?.text ?? new Date().toISOString(), blog.users),
  };
}

async function readFile(reading: Reading, file: ArchiveFile, blog: Blog): Promise<void> {
  let number = 0;
  for await (const { isItem, xml } of splitItems(streamText(reading, file))) {
    if (isItem) {
      const place = { file: file.path, post: `item ${++number}` };
      await reading.take(place, () => readItem(reading, blog, parseItem(xml), place));
    } else if (number === 0) {
      const url = (name: string): string | undefined =>
        new RegExp(`<${name}>\\s*(?:<!\\[CDATA\\[)?(https?:[^<\\]\\s]+)`, 'i').exec(xml)?.[1];
      blog.url ||= url('wp:base_blog_url') ?? url('link') ?? '';
      blog.users = blog.users.concat(usersIn(xml));
      if (xml.includes('<!ENTITY')) reading.report.warn({ file: file.path }, 'Its XML entities were not expanded.');
    }
  }
}

export const wordpress: Format = {
  name: 'wordpress',
  takesEveryone: true,
  find: (archive) => findFiles(archive, /\.(xml|wxr)$/i, /<rss\b[^<>]*wordpress\.org\/export\/|<wp:wxr_version>/i),

  async read(reading, exports) {
    const files = new FilesByName(reading.archive);
    const library = new Library();
    for (const file of exports) await library.addFrom(reading, file);
    const shared = { library, files, identities: new Map() };
    for (const file of exports)
      await reading.inFile(file, () => readFile(reading, file, { ...shared, url: '', users: [] }));
    return undefined;
  },
};
