import type { Db } from '../../../base/db/db.js';
import { isSlugTaken } from '../addresses.js';
import type { Note } from '../note.js';
import { firstText, isObject, type Properties, textOf, valuesOf } from '../properties.js';
import { textOfHtml } from '../reading/text.js';
import { earlierVersions } from '../store.js';
import { isDraft, isGone, isReachable, visibilityOf } from '../visibility.js';
import { chooseSlug, isSlugOf, slugWords } from './slug.js';

/** Marks the slug of a note that readers cannot open yet. An import cannot tell whether someone chose it. */
export function markTentative(db: Db, note: Note, isCertain: boolean): void {
  db.run('INSERT INTO tentative_slugs VALUES (?, ?)', note.id, Number(isCertain));
}

/** Removes the mark, and says what it was. */
export function settleSlug(db: Db, noteId: number): { isCertain: number } | undefined {
  return db.get('DELETE FROM tentative_slugs WHERE note_id = ? RETURNING is_certain AS isCertain', noteId);
}

function wordingOf(properties: Properties): string {
  const content = valuesOf(properties, 'content').map((value) =>
    isObject(value) && typeof value.html === 'string' ? textOfHtml(value.html) : textOf(value),
  );
  return [...['name', 'content-warning', 'summary'].map((name) => firstText(properties, name)), ...content].join(' ');
}

/** No version was open to readers, and the first one has the slug's words. */
function looksTentative(db: Db, before: Note): boolean {
  const versions = [{ ...before, savedAt: before.updatedAt }, ...earlierVersions(db, before.id, -1)];
  const wasOpen = versions.some(({ properties }, at) => {
    const until = versions[at - 1]?.savedAt;
    if (until === undefined || isDraft(properties) || visibilityOf(properties) === 'private') return false;
    return !(Date.parse(firstText(properties, 'published')) > until);
  });
  if (wasOpen || isGone(before)) return false;
  return isSlugOf(before.slug, slugWords(wordingOf((versions.at(-1) ?? before).properties)));
}

/** The slug for a change of a note. When readers can first open it, words that were taken out leave its address. */
export function slugOnOpening(db: Db, before: Note, after: Note): string {
  const mark = isReachable(after) ? settleSlug(db, after.id) : undefined;
  if (!mark || isSlugOf(after.slug, slugWords(`${after.title ?? ''} ${after.excerpt}`))) return after.slug;
  if (!mark.isCertain && !looksTentative(db, before)) return after.slug;
  return chooseSlug(undefined, after.title ?? after.excerpt, (slug) => isSlugTaken(db, { ...after, slug }, after.id));
}
