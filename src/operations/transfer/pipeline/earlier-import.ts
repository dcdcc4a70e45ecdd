import type { Context } from '../../../base/context.js';
import { findNoteByRoute } from '../../../core/notes/addresses.js';
import { firstText, isObject, type Properties, textOf, valuesOf } from '../../../core/notes/properties.js';
import { findImported, findNoteBySlug } from '../../../core/notes/store.js';
import { cleanSlug } from '../../../core/notes/writing/slug.js';
import type { Post } from '../post.js';
import { decodeEntities } from '../text/plain.js';
import type { Stage } from './stage.js';

const DAY_MS = 86_400_000;
const FROM_FEED = /^(feed|microblog):/;

function titleOf(properties: Properties): string {
  return decodeEntities(firstText(properties, 'name')).replace(/[^\p{L}\p{N}]+/gu, '');
}

/** Without pictures, links' addresses, tags and line ends, which depend on how much of the site came with the post. */
function wording(properties: Properties): string {
  const [content] = valuesOf(properties, 'content');
  const text = textOf(isObject(content) ? content.html : content)
    .slice(0, 10_000)
    .replace(/!\[[^[\]]*\]\([^()]*\)|\]\([^()]*\)|<figure>.*?<\/figure>|<[^<>]*>|\{[^{}]*\}/g, '')
    .replace(/[^\p{L}\p{N}]+/gu, '');
  return JSON.stringify([titleOf(properties), firstText(properties, 'published').slice(0, 10), text.slice(0, 200)]);
}

/** A Markdown file has another key with and without the site's settings. */
function sameFile({ db }: Context, stage: Stage, { origin, slug, properties }: Post): number | undefined {
  if (!slug || !origin.key.startsWith('markdown:')) return undefined;
  const note = findNoteBySlug(db, cleanSlug(slug));
  if (!note?.importKey?.startsWith('markdown:') || stage.has(note.importKey)) return undefined;
  const isTold = firstText(properties, 'name') !== '' || /^[^!<]/.test(firstText(properties, 'content'));
  return isTold && wording(note.properties) === wording(properties) ? note.id : undefined;
}

/** A blog's feeds and its export name one post in different ways, but give it the same address, title and day. */
function sameAddress(context: Context, stage: Stage, { origin, properties, order }: Post): number | undefined {
  const note = origin.oldPaths?.[0] ? findNoteByRoute(context, origin.oldPaths[0]) : undefined;
  if (!note?.importKey || stage.has(note.importKey)) return undefined;
  const isSame = titleOf(note.properties) === titleOf(properties) && Math.abs(note.publishedAt - order) < DAY_MS;
  return isSame && [note.importKey, origin.key].some((key) => FROM_FEED.test(key)) ? note.id : undefined;
}

/** The id of the note that an earlier import made of this post, under its key or another. */
export function findEarlier(context: Context, stage: Stage, post: Post): number | undefined {
  const id = findImported(context.db, post.origin.key, post.origin.guid)?.id;
  if (id !== undefined || post.isExact) return id;
  return sameFile(context, stage, post) ?? sameAddress(context, stage, post);
}
