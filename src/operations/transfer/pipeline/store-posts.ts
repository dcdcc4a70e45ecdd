import { asRefusal, InvalidInput } from '../../../base/errors.js';
import { percentDecode } from '../../../base/http/urls.js';
import { findNoteByRoute } from '../../../core/notes/addresses.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkRoute, RESERVED_SLUGS } from '../../../core/notes/permalinks.js';
import { isDraft, isReachable } from '../../../core/notes/visibility.js';
import { importNotes, previewNote } from '../../../core/notes/writing/publishing.js';
import type { Post } from '../post.js';
import { faultsOf, type Shown } from './check.js';
import { findEarlier } from './earlier-import.js';
import { storeResponses } from './responses.js';
import { revisit, type Step } from './revisit.js';
import type { Staged } from './stage.js';
import type { Storing } from './storing.js';

const WRITE_WAIT_MS = 60_000;

/** All that has to happen one post at a time. */
async function prepare({ context, media, between, asDrafts }: Storing, { post, place }: Staged): Promise<Post> {
  // A wish for a copy elsewhere was the old site's to carry out. Kept, an edit would carry it out again.
  let { 'mp-syndicate-to': _, ...properties } = post.isExact ? post.properties : between.follow(post);
  if (asDrafts && !isDraft(properties)) properties = { ...properties, 'post-status': ['draft'] };
  if (post.isExact) return { ...post, properties };
  // A post that is going to be refused must not leave its files behind.
  const check = (): Promise<unknown> => previewNote(context, { ...post, properties });
  return { ...post, properties: await media.place({ ...post, properties }, place, check) };
}

/** A dry run makes no note. */
type Fate = Note | (Shown & Pick<Note, 'state'>) | InvalidInput | undefined;

async function store({ context, report }: Storing, ready: Staged[]): Promise<Fate[]> {
  // A repeated import has nothing to write, and should not take the lock.
  if (ready.length === 0) return [];
  const posts = ready.map(({ post }) => post);
  if (!report.summary.dryRun) return importNotes(context, posts);
  return Promise.all(posts.map((post) => previewNote(context, post).catch(asRefusal)));
}

function checkPage({ context, report, between }: Storing, { post, place }: Staged, shown: Shown): void {
  if (post.isExact) return;
  for (const [cause, fault] of faultsOf(context, between, post, shown)) report.warn(place, fault, cause);
}

function checkAddresses({ context, report }: Storing, { post, place }: Staged, note: Note): void {
  if (post.isExact && note.slug !== post.slug)
    report.warn(place, `Its slug was taken, so it is now "${note.slug}".`, 'slug');
  if (post.isExact || !isReachable(note)) return;
  for (const path of post.origin.oldPaths ?? []) {
    const isOurs = RESERVED_SLUGS.has(path.replace(/^\/|\/$/g, ''));
    if (!isOurs && findNoteByRoute(context, path)?.id === note.id) continue;
    const taker = isOurs ? "one of StarPunk's own" : "another note's";
    const reason = `Its old address ${percentDecode(path)} is ${taker}. Link to ${permalinkRoute(note)} instead.`;
    report.warn(place, reason, 'old address');
  }
}

async function record(storing: Storing, staged: Staged, fate: Fate): Promise<void> {
  const { report } = storing;
  if (fate instanceof InvalidInput) return report.fail(staged.place, fate);
  if (!fate) return report.skip('alreadyImported');
  report.import(staged.post.origin.deletedAt ? 'deleted' : fate.state);
  checkPage(storing, staged, fate);
  if ('id' in fate) checkAddresses(storing, staged, fate);
  await storeResponses(storing, staged, 'id' in fate ? fate.id : undefined);
}

async function storeAgain(storing: Storing, again: [Staged, number][]): Promise<void> {
  const { context, report } = storing;
  const steps: [Staged, Step][] = [];
  for (const [staged, id] of again) {
    report.skip('alreadyImported');
    const planned = await revisit(storing, staged, id).catch(asRefusal);
    if (planned instanceof InvalidInput) report.warn(staged.place, `It was left as it is: ${planned.message}`);
    else steps.push(...planned.map((step): [Staged, Step] => [staged, step]));
    storing.onPost();
  }
  const notes = steps.length > 0 ? await context.db.write(() => steps.map(([, step]) => step()), WRITE_WAIT_MS) : [];
  for (const [index, [{ post, place }]] of steps.entries()) {
    const note = notes[index];
    if (!note) continue;
    report.summary.mended++;
    checkPage(storing, { post: { ...post, properties: note.properties }, place }, note);
  }
  await Promise.all(again.map(([staged, id]) => storeResponses(storing, staged, id)));
}

/** A post that is refused is reported. Any other failure, such as a full disk, ends the import. */
export async function storePosts(storing: Storing): Promise<void> {
  const { context, report, stage, between } = storing;
  for (const batch of stage.batches()) {
    const ready: Staged[] = [];
    const again: [Staged, number][] = [];
    for (const staged of batch) {
      between.meet(staged.post);
      const id = findEarlier(context, stage, staged.post);
      if (id !== undefined) {
        again.push([staged, id]);
        continue;
      }
      const post = await prepare(storing, staged).catch(asRefusal);
      if (post instanceof InvalidInput) report.fail(staged.place, post);
      else ready.push({ ...staged, post });
      storing.onPost();
    }
    const fates = await store(storing, ready);
    await Promise.all(ready.map((staged, index) => record(storing, staged, fates[index])));
    await storeAgain(storing, again);
  }
}
