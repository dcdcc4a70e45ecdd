import type { Context } from '../../../base/context.js';
import { shorten, shortUrl } from '../../../base/text.js';
import { findAnswerable } from '../../../core/answers/answerable.js';
import { findCitedPost } from '../../../core/answers/cited-posts.js';
import { findCard } from '../../../core/cards/store.js';
import { findNoteByUrl } from '../../../core/notes/addresses.js';
import type { ShownNote } from '../../../core/notes/note.js';
import type { PostType } from '../../../core/notes/post-type.js';
import { valuesOf } from '../../../core/notes/properties.js';
import { textOfHtml } from '../../../core/notes/reading/text.js';
import { type Cite, citeOf } from '../../../core/notes/rendering/cites.js';
import { findNote } from '../../../core/notes/store.js';

const MAX_WORDS_LENGTH = 100;

const DEEDS: Partial<Record<PostType, { property: string; verb: string }>> = {
  reply: { property: 'in-reply-to', verb: 'In reply to' },
  like: { property: 'like-of', verb: 'Liked' },
  repost: { property: 'repost-of', verb: 'Reposted' },
  bookmark: { property: 'bookmark-of', verb: 'Bookmarked' },
};

function whoAndWhat(context: Context, { url, name, author }: Cite): (string | null | undefined)[] {
  const own = findNoteByUrl(context, url);
  if (own) return ['your note', own.title ?? own.excerpt];
  const said = findAnswerable(context, url)?.said;
  if (said) return [said.authorName || said.handle, said.warning || said.title || textOfHtml(said.html)];
  const card = findCard(context.db, url);
  const shown = card?.state === 'shown' ? card : undefined;
  const who = findCitedPost(context.db, url)?.authorName || author || shown?.author;
  // The title of a short post's card only names its author.
  const words = who && shown?.title.includes(who) ? shown.excerpt : shown?.title || shown?.excerpt;
  return [who, name || words || shortUrl(url)];
}

/** What a note responds to, for its row in a list. `isAll`: the note says nothing else. */
export function subjectOf(context: Context, { id, postType }: ShownNote): { line: string; isAll: boolean } | undefined {
  const deed = DEEDS[postType];
  const properties = deed && findNote(context.db, id)?.properties;
  const [cited] = properties ? valuesOf(properties, deed.property) : [];
  if (!deed || !properties || !cited) return undefined;
  const parts = whoAndWhat(context, citeOf(cited)).flatMap((part) => (part ? shorten(part, MAX_WORDS_LENGTH) : []));
  const isAll = !['content', 'summary'].some((name) => valuesOf(properties, name).some(Boolean));
  return { line: `${deed.verb} ${parts.join(': ')}`, isAll };
}
