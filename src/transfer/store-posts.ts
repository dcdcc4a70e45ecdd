import type { Context } from '../context.js';
import { InvalidInput } from '../errors.js';
import { firstText, type Properties } from '../notes/properties.js';
import { importNote, previewNote } from '../notes/publishing.js';
import { findImported, findNote } from '../notes/store.js';
import { isDraft, visibilityOf } from '../notes/visibility.js';
import { restoreMention } from '../webmention/exported.js';
import { hasTwin } from './markdown/twin.js';
import type { MediaImport } from './media.js';
import type { Post } from './post.js';
import type { Report } from './report.js';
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
  const target = isLinked ? urls.note(note.slug) : parent.url;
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
      .catch((error) => {
        if (!(error instanceof InvalidInput)) throw error;
        report.warn(place, `A mention was left out: ${error.message}`);
      });
  await Promise.all(post.mentions?.map(restore) ?? []);
}

async function store(storing: Storing, staged: Staged, post: Post | undefined): Promise<void> {
  const { context, report } = storing;
  const note =
    post && (await (report.summary.dryRun ? previewNote(context, post) : importNote(context, post, post.origin)));
  if (note) report.import(post.origin.deletedAt ? 'deleted' : note.state);
  else report.skip('alreadyImported');
  if (post?.isExact && note && 'slug' in note && note.slug !== post.slug) {
    report.warn(staged.place, `Its slug was taken, so it is now "${note.slug}".`);
  }
  await restoreMentions(storing, staged);
}

/** A post that is refused is reported. Any other failure, such as a full disk, ends the import. */
export async function storePosts(storing: Storing): Promise<void> {
  const refuse = ({ place }: Staged, error: unknown): void => {
    if (!(error instanceof InvalidInput)) throw error;
    storing.report.fail(place, error);
  };
  for (const batch of storing.stage.batches()) {
    const ready: [Staged, Post | undefined][] = [];
    for (const staged of batch) {
      try {
        ready.push([staged, await prepare(storing, staged)]);
      } catch (error) {
        refuse(staged, error);
      }
      storing.onPost();
    }
    // Started together, so that they share a transaction.
    const results = await Promise.allSettled(ready.map(([staged, post]) => store(storing, staged, post)));
    for (const [index, [staged]] of ready.entries()) {
      const result = results[index];
      if (result?.status === 'rejected') refuse(staged, result.reason);
    }
  }
}
