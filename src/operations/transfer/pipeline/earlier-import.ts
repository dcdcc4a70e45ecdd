import type { Context } from '../../../base/context.js';
import { DAY_MS } from '../../../base/quantities.js';
import { findNoteByRoute } from '../../../core/notes/addresses.js';
import { firstText, type Properties } from '../../../core/notes/properties.js';
import { findImported, findNote, findNoteBySlug } from '../../../core/notes/store.js';
import { cleanSlug } from '../../../core/notes/writing/slug.js';
import type { Post } from '../post.js';
import { ownKey } from './feed-items.js';
import { textLetters, titleLetters } from './likeness.js';
import type { Stage } from './stage.js';

const FROM_FEED = /^(feed|microblog):/;

function wording(properties: Properties): string {
  const day = firstText(properties, 'published').slice(0, 10);
  return JSON.stringify([titleLetters(properties), day, textLetters(properties).slice(0, 200)]);
}

/** Of the posts that share an id, one may have come in under it while it seemed to be alone. */
function sameItem({ db }: Context, { sharedKey, properties, order }: Post): number | undefined {
  const found = sharedKey ? findImported(db, sharedKey) : undefined;
  const note = found && findNote(db, found.id);
  if (!note) return undefined;
  const isSameText = textLetters(note.properties) === textLetters(properties);
  const isSameTitle = titleLetters(note.properties) === titleLetters(properties);
  // Two of the three, since the owner may have edited one.
  return [note.publishedAt === order, isSameTitle, isSameText].filter(Boolean).length >= 2 ? note.id : undefined;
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
function sameAddress(
  context: Context,
  stage: Stage,
  { origin, properties, order, sharedKey }: Post,
): number | undefined {
  const note = origin.oldPaths?.[0] ? findNoteByRoute(context, origin.oldPaths[0]) : undefined;
  if (!note?.importKey || stage.has(note.importKey)) return undefined;
  if (sharedKey && note.importKey.startsWith(sharedKey)) return undefined;
  const isSame =
    titleLetters(note.properties) === titleLetters(properties) && Math.abs(note.publishedAt - order) < DAY_MS;
  return isSame && [note.importKey, origin.key].some((key) => FROM_FEED.test(key)) ? note.id : undefined;
}

/** The id of the note that an earlier import made of this post, under its key or another. */
export function findEarlier(context: Context, stage: Stage, post: Post): number | undefined {
  const keys = [...(post.isPartial ? [ownKey(post)] : []), post.origin.key, ...(post.formerKeys ?? [])];
  for (const key of keys) {
    const found = findImported(context.db, key, post.origin.guid);
    if (found) return found.id;
  }
  if (post.isExact) return undefined;
  return sameFile(context, stage, post) ?? sameItem(context, post) ?? sameAddress(context, stage, post);
}
