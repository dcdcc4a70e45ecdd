import { UserError } from '../../../../base/errors.js';
import type { FilesByName } from '../../archive/by-name.js';
import { CODE, locateMedia, outsideCode, relinked } from '../../links.js';
import { encodePath } from '../../old-address.js';
import { oldPathsOf, type Post, propertiesOf, slugOfPath } from '../../post.js';
import type { Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { withoutUnusedDefinitions } from '../../text/definitions.js';
import { escapeInline } from '../../text/plain.js';
import type { Fields } from '../markdown/fields.js';
import { audienceOf } from '../markdown/properties.js';
import { unwrap } from '../markdown/unwrap.js';

/** A post, from its file or its row. */
export interface Entry {
  fields: Fields;
  tags: string[];
  body: string;
}

const UNKEPT = ['canonical_url', 'meta_image', 'lang'];
const LIST = /\{\{\s*(posts\b[^{}]*|tags\s*)\}\}/;
/** A form and links that the theme made. */
const FURNITURE = /\{\{ (email[-_]signup|next_post|previous_post|blog_link) \}\}/g;

/** What Bear shows in place of its own marks. */
function markdownOf({ fields, body }: Entry, title: string, path: string): string {
  const values = new Map([
    ['title', escapeInline(title)],
    ['description', escapeInline(fields.text('meta_description'))],
    ['published_date', fields.text('published_date').slice(0, 10)],
    ['link', path],
  ]);
  const markdown = outsideCode(body.replace(/\r\n?/g, '\n').trim(), (prose) =>
    prose.replace(FURNITURE, '').replace(/\{\{ post_(\w+) \}\}/g, (whole, name: string) => values.get(name) ?? whole),
  );
  return withoutUnusedDefinitions(unwrap(markdown));
}

export function readPost(reading: Reading, files: FilesByName, entry: Entry, place: Place): Post {
  const { fields, tags } = entry;
  const trimmed = (name: string): string => fields.text(name).replace(/^\/|\/$/g, '');
  const slug = trimmed('slug') || trimmed('link');
  if (!slug) throw new UserError('It has no "slug".');
  const path = encodePath(`/${slug}/`);
  const stated = fields.text('published_date');
  const isPage = fields.flag('is_page');
  const date = stated ? reading.date('published_date', stated) : undefined;
  const title = fields
    .text('title')
    .replace(/\*+(.+?)\*+/g, '$1')
    .replaceAll('&nbsp;', ' ');
  const content = markdownOf(entry, title, path);
  const isList = isPage && LIST.test(content.replace(CODE, ''));
  if (isList) reading.report.warn(place, 'It lists other posts, so it comes in as a draft. Rewrite or delete it.');
  for (const name of UNKEPT.filter((one) => fields.text(one))) {
    reading.report.tally('These fields have no place here, and stay in the export', name);
  }
  const given = propertiesOf({
    name: title,
    content,
    description: fields.text('meta_description'),
    published: date?.text,
    category: tags.map((tag) => tag.trim()),
    'mp-channel': isPage && 'pages',
    ...audienceOf({ fields, isPage }, false),
    ...propertiesOf({ 'post-status': (isList || !date) && 'draft' }),
  });
  // `tab:` opens a link in a new tab.
  const properties = relinked(given, (link) => /^tab:(.*)/s.exec(link)?.[1]);
  return {
    properties,
    slug: slugOfPath(slug),
    // Every blog has an `about`, so the slug alone is not enough.
    origin: { key: `bear:${slug}:${date?.time ?? ''}`, oldPaths: oldPathsOf(path, encodePath(`/${trimmed('alias')}`)) },
    order: date?.time ?? Date.now(),
    files: locateMedia(properties, (link) => files.find(link, 2)),
    formerUrl: reading.permalink?.origin ? reading.permalink.origin + path : undefined,
  };
}
