import type { Context } from '../../../base/context.js';
import { asRefusal, InvalidInput } from '../../../base/errors.js';
import { restoreMention } from '../../../core/mentions/exported.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { firstText, type Properties } from '../../../core/notes/properties.js';
import { findImported, findNote } from '../../../core/notes/store.js';
import { isDraft, visibilityOf } from '../../../core/notes/visibility.js';
import { importNotes, previewNote } from '../../../core/notes/writing/publishing.js';
import type { Post } from '../post.js';
import type { Report } from '../report.js';
import { hasTwin } from './earlier-import.js';
import type { MediaImport } from './media.js';
import type { Stage, Staged } from './stage.js';

export interface Storing {
  context: Context;
  report: Report;
  stage: Stage;
  media: MediaImport;
  asDrafts?: boolean;
  onPost(): void;
}

/** A thread goes on at the parent's new permalink, unless that would give away the opening of a private note. */
function withParent({ context: { db, urls }, stage }: Storing, { properties, parent }: Post): Properties {
  if (!parent) return properties;
  const found = findImported(db, parent.key);
  const note = found && findNote(db, found.id);
  const isOwn = parent.isOwn || note !== undefined || stage.has(parent.key);
  const own = firstText(properties, 'visibility');
  const isLinked = note && (own === 'private' || visibilityOf(note.properties) !== 'private');
  const visibility = own || (isOwn ? '' : 'unlisted');
  const target = isLinked ? permalinkUrl(urls, note) : parent.url;
  return { ...properties, 'in-reply-to': [target], ...(visibility && { visibility: [visibility] }) };
}

/** All that has to happen one post at a time. Undefined if the post is already here. */
async function prepare(storing: Storing, { post, place }: Staged): Promise<Post | undefined> {
  const { context, media, asDrafts } = storing;
  if (findImported(context.db, post.origin.key, post.origin.guid) || hasTwin(context.db, storing.stage, post))
    return undefined;
  let properties = withParent(storing, post);
  if (asDrafts && !isDraft(properties)) properties = { ...properties, 'post-status': ['draft'] };
  if (post.isExact) return { ...post, properties };
  // A post that is going to be refused must not leave its files behind.
  const check = (): Promise<unknown> => previewNote(context, { ...post, properties });
  return { ...post, properties: await media.place({ ...post, properties }, place, check) };
}

/** Also for a note that is already here, since an import may have been cut off between the two. */
async function restoreMentions({ context: { db }, report }: Storing, { post, place }: Staged): Promise<void> {
  const note = post.mentions?.length && !report.summary.dryRun && findImported(db, post.origin.key, post.origin.guid);
  if (!note) return;
  const restore = (mention: unknown): Promise<unknown> =>
    db
      .write(() => restoreMention(db, note.id, mention))
      .catch((error) => report.warn(place, `A mention was left out: ${asRefusal(error).message}`));
  await Promise.all(post.mentions?.map(restore) ?? []);
}

/** A dry run's notes have no slug. */
type Fate = (Pick<Note, 'state'> & { slug?: string }) | InvalidInput | undefined;

async function store({ context, report }: Storing, ready: Staged[]): Promise<Fate[]> {
  // A repeated import has nothing to write, and should not take the lock.
  if (ready.length === 0) return [];
  const posts = ready.map(({ post }) => post);
  if (!report.summary.dryRun) return importNotes(context, posts);
  return Promise.all(posts.map((post) => previewNote(context, post).catch(asRefusal)));
}

function record(report: Report, { post, place }: Staged, fate: Fate): void {
  if (fate instanceof InvalidInput) report.fail(place, fate);
  else if (!fate) report.skip('alreadyImported');
  else {
    report.import(post.origin.deletedAt ? 'deleted' : fate.state);
    if (post.isExact && fate.slug && fate.slug !== post.slug)
      report.warn(place, `Its slug was taken, so it is now "${fate.slug}".`);
  }
}

/** A post that is refused is reported. Any other failure, such as a full disk, ends the import. */
export async function storePosts(storing: Storing): Promise<void> {
  const { report } = storing;
  for (const batch of storing.stage.batches()) {
    const ready: Staged[] = [];
    for (const staged of batch) {
      const post = await prepare(storing, staged).catch(asRefusal);
      if (!post || post instanceof InvalidInput) record(report, staged, post);
      else ready.push({ ...staged, post });
      storing.onPost();
    }
    const fates = await store(storing, ready);
    for (const [index, staged] of ready.entries()) record(report, staged, fates[index]);
    await Promise.all(batch.map((staged) => restoreMentions(storing, staged)));
  }
}
