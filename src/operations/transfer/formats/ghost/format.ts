import { UserError } from '../../../../base/errors.js';
import { at, listAt, textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import { decodeEntities } from '../../../../protocols/feeds/reading/plain.js';
import { ADVICE } from '../../advice.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { FilesByName } from '../../archive/by-name.js';
import { MAX_WHOLE_BYTES } from '../../limits.js';
import { locateMedia } from '../../links.js';
import { encodePath, fillPattern, momentOf, zoneNamed } from '../../old-address.js';
import { mediaValue, oldPathsOf, propertiesOf } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { readText } from '../../text/decode.js';
import { withoutUnusedDefinitions } from '../../text/definitions.js';
import { parseJson } from '../../text/json.js';
import { plainToMarkdown } from '../../text/plain.js';
import { type Format, findFiles } from '../format.js';
import { FOR_MEMBERS, withoutCards } from './cards.js';

interface Blog {
  setting(key: string): string;
  /** The rows of a table that have this value in a column. */
  rows(table: string, column: string, value: string): Value[];
  files: FilesByName;
}

const YES = /^(true|1)$/;
/** For search engines, link previews, e-mail and the theme. Early versions kept them in the post's own row. */
const UNKEPT =
  `canonical_url meta_title og_image og_title og_description twitter_image twitter_title twitter_description
  email_subject frontmatter codeinjection_head codeinjection_foot custom_template featured`.split(/\s+/);
const OPENING = /^\s*\{\s*"db"\s*:\s*\[|^\s*\{(?=[\s\S]*"exported_on"\s*:|\s*"data"\s*:\s*\{\s*"posts"\s*:)/i;

function blogOf(data: Value | undefined, files: FilesByName): Blog {
  const indexes = new Map<string, Map<string, Value[]>>();
  const rows: Blog['rows'] = (table, column, value) => {
    let index = indexes.get(`${table} ${column}`);
    if (!index) {
      index = new Map();
      for (const row of listAt(data, table))
        index.get(textAt(row, column))?.push(row) ?? index.set(textAt(row, column), [row]);
      indexes.set(`${table} ${column}`, index);
    }
    return index.get(value) ?? [];
  };
  return { rows, files, setting: (key) => textAt(rows('settings', 'key', key)[0], 'value') };
}

/** A post's tags or authors, the primary one first. */
function joined({ rows }: Blog, postId: string, name: 'tag' | 'author'): Value[] {
  return rows(`posts_${name}s`, 'post_id', postId)
    .toSorted((a, b) => Number(textAt(a, 'sort_order')) - Number(textAt(b, 'sort_order')))
    .flatMap((link) => rows(name === 'tag' ? 'tags' : 'users', 'id', textAt(link, `${name}_id`)));
}

async function contentOf(reading: Reading, post: Value, place: Place): Promise<Value> {
  const html = textAt(post, 'html').replaceAll('__GHOST_URL__', reading.permalink?.origin ?? '');
  const open = html.replace(FOR_MEMBERS, '');
  if (open !== html) reading.report.warn(place, 'A part for members only was left out. It is still in the export.');
  if (html) return { html: await withoutCards(open) };
  const text = withoutUnusedDefinitions(textAt(post, 'markdown')) || plainToMarkdown([textAt(post, 'plaintext')]);
  if (!textAt(post, 'markdown') && /"text":"[^"]|\[0,\[/.test(textAt(post, 'lexical') + textAt(post, 'mobiledoc'))) {
    reading.report.warn(
      place,
      'It has no "html", so formatting or text is missing. Save it in Ghost and export again.',
    );
  }
  return text;
}

async function readPost(reading: Reading, blog: Blog, post: Value, place: Place): Promise<Outcome> {
  const [id, slug, status] = [textAt(post, 'id'), textAt(post, 'slug'), textAt(post, 'status').trim().toLowerCase()];
  if (!id && !slug) throw new UserError('It has neither "id" nor "slug".');
  place.post = slug || id;
  const dateIn = (name: string): { time: number; text: string } | undefined => {
    const text = textAt(post, name);
    // Early versions wrote milliseconds.
    return text
      ? reading.date(name, /^\d{11,13}$/.test(text) ? new Date(+text).toISOString() : text, 'UTC')
      : undefined;
  };
  const [date, updated] = [dateIn('published_at'), dateIn('updated_at')];
  if (!/^(published|sent|scheduled|draft)$/.test(status)) {
    reading.report.warn(place, `Its status "${status}" is not known, so it comes in as a draft.`);
  }
  const isOut = status === 'published' || status === 'sent';
  if (isOut && !date) throw new UserError('It has no date: "published_at" is missing or empty.');
  const [meta] = blog.rows('posts_meta', 'post_id', id);
  const field = (name: string): string => textAt(meta, name) || textAt(post, name);
  for (const name of UNKEPT.filter((one) => !/^(0|false|)$/.test(field(one)))) {
    reading.report.tally('These fields have no place here, and stay in the export', name);
  }
  const isForSome =
    !/^(public)?$/.test(textAt(post, 'visibility')) || status === 'sent' || YES.test(textAt(meta, 'email_only'));
  const isPage = textAt(post, 'type') === 'page' || YES.test(textAt(post, 'page'));
  // A tag that begins with # is a switch for the theme, which readers never saw.
  const tags = joined(blog, id, 'tag').filter((tag) => !textAt(tag, 'name').startsWith('#'));
  const authors = [...joined(blog, id, 'author'), ...blog.rows('users', 'id', textAt(post, 'author_id'))];
  const { origin = '', pattern = blog.setting('permalinks') || '/:slug/' } = reading.permalink ?? {};
  const caption = decodeEntities(textAt(meta, 'feature_image_caption').replace(/<[^<>]*>/g, ''));
  const cover = (textAt(post, 'feature_image') || textAt(post, 'image')).replace('__GHOST_URL__', origin);
  const content = await contentOf(reading, post, place);
  const credit =
    cover &&
    caption &&
    at(content, 'html') !== undefined &&
    `<p><small>${textAt(meta, 'feature_image_caption')}</small></p>`;
  const properties = propertiesOf({
    name: textAt(post, 'title').replace(/^\(Untitled\)$/, ''),
    summary: textAt(post, 'custom_excerpt'),
    description: field('meta_description'),
    content: credit ? { html: credit + textAt(content, 'html') } : content,
    featured: mediaValue({ url: cover, alt: textAt(meta, 'feature_image_alt') }),
    published: date?.text,
    updated: updated && date && updated.time > date.time ? updated.text : undefined,
    category: tags.map((tag) => textAt(tag, 'name')),
    'mp-channel': isPage && 'pages',
    // Whether a post whose time has passed since the export ever went out cannot be told.
    'post-status': !isOut && !(status === 'scheduled' && date && date.time > Date.now()) && 'draft',
    visibility: (isForSome || YES.test(blog.setting('is_private') || blog.setting('isPrivate'))) && 'private',
  });
  const words = new Map([
    ['primary_tag', textAt(tags[0], 'slug') || 'all'],
    ['primary_author', textAt(authors[0], 'slug')],
  ]);
  const moment = momentOf(date?.text, zoneNamed(blog.setting('timezone') || blog.setting('active_timezone')));
  const path = fillPattern(
    isPage ? '/:slug/' : pattern,
    moment,
    (word) => words.get(word) ?? (textAt(post, word) || undefined),
  );
  if (!path && isOut)
    reading.report.warn(place, `The pattern gives it no old address. Check ${ADVICE.checkPattern.command}.`);
  // A post shows a resized copy, which Ghost makes on demand.
  const locate = (link: string): ArchiveFile | undefined =>
    blog.files.find(link.replace(/\/size\/w\d+(h\d+)?(\/format\/\w+)?/, ''), 3);
  return {
    properties,
    slug,
    origin: { key: `ghost:${textAt(post, 'uuid') || `${id}:${slug}`}`, oldPaths: oldPathsOf(encodePath(path ?? '')) },
    order: date?.time ?? Date.now(),
    files: locateMedia(properties, locate),
    formerUrl: origin && origin + encodePath(path ?? '/'),
    authors: authors.map((user) => ['name', 'slug', 'email'].map((name) => textAt(user, name))),
  };
}

async function readFile(reading: Reading, file: ArchiveFile, files: FilesByName): Promise<void> {
  const whole = parseJson(await readText(reading, file, MAX_WHOLE_BYTES));
  const data = at(listAt(whole, 'db')[0] ?? whole, 'data');
  if (!Array.isArray(at(data, 'posts'))) throw new UserError('Its list of posts is missing. Export it again.');
  const blog = blogOf(data, files);
  for (const [index, post] of listAt(data, 'posts').entries()) {
    await reading.take({ file: file.path, post: `entry ${index + 1}` }, (place) =>
      readPost(reading, blog, post, place),
    );
  }
}

export const ghost: Format = {
  name: 'ghost',
  takesPermalink: true,
  find: (archive) => findFiles(archive, /\.json$/i, OPENING),

  async read(reading, exports) {
    if (!reading.permalink?.origin) {
      reading.report.notice(
        "A Ghost export holds neither media nor the site's address or routes. " +
          `${ADVICE.ghostAddress.command} Give another pattern if you had changed the routes.`,
      );
    }
    const files = new FilesByName(reading.archive);
    for (const file of exports) await reading.inFile(file, () => readFile(reading, file, files));
    return undefined;
  },
};
