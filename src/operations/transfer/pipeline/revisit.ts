import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
import { advanceGeneration } from '../../../base/db/generation.js';
import { findMediaByUrl } from '../../../core/media/store.js';
import { addRedirect, findNoteByRoute } from '../../../core/notes/addresses.js';
import type { Note } from '../../../core/notes/note.js';
import { firstText, type Properties } from '../../../core/notes/properties.js';
import { findNote } from '../../../core/notes/store.js';
import { isDraft, isReachable, VISIBILITIES, visibilityOf } from '../../../core/notes/visibility.js';
import { isUnedited, planMending } from '../../../core/notes/writing/mend-import.js';
import { previewNote } from '../../../core/notes/writing/publishing.js';
import { ADVICE } from '../advice.js';
import { mediaLinks } from '../links.js';
import type { Post } from '../post.js';
import type { Staged } from './stage.js';
import type { Storing } from './storing.js';

/** Runs inside the batch's transaction. Returns the note if it changed it. */
export type Step = () => Note | undefined;

const STILL_OPEN =
  'It was not public, but an earlier import made it readable here. You have edited it since, so hide it yourself.';
const STILL_UNLISTED =
  'Notes that an earlier import made unlisted stay so. To list them, edit them, or delete them for good and import again.';

function wasMisread({ formerKeys = [] }: Post, { importKey }: Note): boolean {
  return importKey !== null && formerKeys.includes(importKey);
}

/** Without what a misreading made up: a date, and that it was a page. */
function withoutGuesses({ published, 'mp-channel': _, ...rest }: Properties, fresh: Properties): Properties {
  return { ...rest, ...(published && { published: fresh.published ?? published }) };
}

/** What a source says now, over what the note has. Its date stays, and it never becomes more public. */
function merged(stored: Properties, fresh: Properties): Properties {
  const { published, updated: _, visibility: __, ...rest } = fresh;
  // Only a date that was taken from a file's time gives way.
  const isFileTime = (properties: Properties): boolean => /\.\d{3}Z$/.test(firstText(properties, 'published'));
  if (published && visibilityOf(stored) === 'unlisted' && isFileTime(stored) && !isFileTime(fresh))
    rest.published = published;
  const rank = (properties: Properties): number => VISIBILITIES.indexOf(visibilityOf(properties));
  return { ...stored, ...rest, ...(rank(fresh) > rank(stored) && { visibility: [visibilityOf(fresh)] }) };
}

function ownMedia({ db }: Context, properties: Properties): string[] {
  return mediaLinks(properties).filter((link) => findMediaByUrl(db, link));
}

/** The properties that an unedited note should have now. `isAnew`: its text too is taken from the source again. */
async function improved(storing: Storing, { post, place }: Staged, note: Note, isAnew: boolean): Promise<Properties> {
  const { context, media, between, report } = storing;
  const had = ownMedia(context, note.properties).length;
  if (!isAnew && had === mediaLinks(note.properties).length) return note.properties;
  const stored = wasMisread(post, note) ? withoutGuesses(note.properties, post.properties) : note.properties;
  const given = { ...post, properties: isAnew ? merged(stored, between.follow(post)) : note.properties };
  const properties = await media.place(given, place, () => previewNote(context, given));
  if (ownMedia(context, properties).length >= had) return properties;
  report.warn(place, `It was left as it is, since it has media that this import lacks. ${ADVICE.fetchToMend.command}`);
  return note.properties;
}

async function mending(storing: Storing, staged: Staged, id: number): Promise<Step[]> {
  const { context, report, media } = storing;
  const { db } = context;
  const { post } = staged;
  if (post.isExact) return [];
  const isEarly = !post.isPartial && db.get('SELECT 1 FROM early_imports WHERE note_id = ?', id) !== undefined;
  const note = isEarly || post.origin.oldPaths || media.couldBring(post) ? findNote(db, id) : undefined;
  if (!note) return [];
  const isAnew = isEarly || (!post.isPartial && (wasMisread(post, note) || /^feed:/.test(note.importKey ?? '')));
  const visibility = isDraft(post.properties) ? 'private' : visibilityOf(post.properties);
  if (!isUnedited(note)) {
    if (isAnew && visibility === 'private' && isReachable(note)) report.warn(staged.place, STILL_OPEN);
    return [];
  }
  if (wasMisread(post, note) && visibility === 'public' && note.state === 'unlisted') report.notice(STILL_UNLISTED);
  if (report.summary.dryRun) {
    if (isAnew) report.notice('Posts that are here, unedited, from an earlier release or a feed would be read anew.');
    return [];
  }
  if (!isAnew && !media.couldBring(post)) return [];
  const properties = await improved(storing, staged, note, isAnew);
  const steps = isDeepStrictEqual(properties, note.properties) ? [] : [await planMending(context, note, properties)];
  const settle: Step = () => void db.run('DELETE FROM early_imports WHERE note_id = ?', id);
  return isEarly && properties !== note.properties ? [...steps, settle] : steps;
}

/** What importing a post again adds to its note: missing redirects, and for an unedited note what was lost before. */
export async function revisit(storing: Storing, staged: Staged, id: number): Promise<Step[]> {
  const { context, report } = storing;
  const missing = staged.post.origin.oldPaths?.filter((path) => !findNoteByRoute(context, path)) ?? [];
  report.summary.redirects += missing.length;
  const redirect: Step = () => {
    for (const path of missing) addRedirect(context.db, path, id);
    advanceGeneration(context.db);
    return undefined;
  };
  return [...(missing.length > 0 && !report.summary.dryRun ? [redirect] : []), ...(await mending(storing, staged, id))];
}
