import type { Db } from '../../../base/db/db.js';
import { firstText, type Properties } from '../../../core/notes/properties.js';
import { findNoteBySlug } from '../../../core/notes/store.js';
import { cleanSlug } from '../../../core/notes/writing/slug.js';
import type { Post } from '../post.js';
import type { Stage } from './stage.js';

/** Without links' addresses and line ends, which depend on how much of the site came with the post. */
function wording(properties: Properties): string {
  const text = firstText(properties, 'content').replace(/\]\([^()]*\)|<[^<>]*>|\s+/g, '');
  return JSON.stringify([firstText(properties, 'name'), firstText(properties, 'published').slice(0, 10), text]);
}

/** Whether an earlier import brought this post in under another key, as happens with and without the site's settings. */
export function hasTwin(db: Db, stage: Stage, { origin, slug, properties, isExact }: Post): boolean {
  if (isExact || !slug || !origin.key.startsWith('markdown:')) return false;
  const note = findNoteBySlug(db, cleanSlug(slug));
  if (!note?.importKey?.startsWith('markdown:') || stage.has(note.importKey)) return false;
  const isTold = firstText(properties, 'name') !== '' || /^[^!<]/.test(firstText(properties, 'content'));
  return isTold && wording(note.properties) === wording(properties);
}
