import { InvalidInput } from '../../base/errors.js';
import type { PostType } from './post-type.js';
import { type Properties, textOf, valuesOf } from './properties.js';

/** The one rule for who may see a note is its state. Only `public` notes are listed, counted, searched or fed. */
export const NOTE_STATES = ['public', 'unlisted', 'private', 'draft', 'scheduled', 'deleted'] as const;
export type NoteState = (typeof NOTE_STATES)[number];

export const VISIBILITIES = ['public', 'unlisted', 'private'] as const;
export type Visibility = (typeof VISIBILITIES)[number];

/** The rule in SQL, for every query that serves readers. */
export const LISTED = "state = 'public'";
/** Pages are in search and the sitemap, but in no timeline, feed or count. */
export const IN_TIMELINE = `${LISTED} AND post_type <> 'page'`;

interface Facts {
  properties: Properties;
  publishedAt: number;
  deletedAt: number | null;
}

/** An unknown word is refused: guessing could publish what was meant to be hidden. */
function choice<T extends string>(properties: Properties, name: string, choices: readonly [T, ...T[]]): T {
  const values = valuesOf(properties, name).filter((value) => value !== '');
  const given = new Set(values.map((value) => textOf(value).trim().toLowerCase()));
  if (given.size === 0) return choices[0];
  const chosen = choices.find((word) => given.size === 1 && given.has(word));
  if (!chosen) throw new InvalidInput(name, `"${name}" must be exactly one of: ${choices.join(', ')}.`);
  return chosen;
}

export function visibilityOf(properties: Properties): Visibility {
  return choice(properties, 'visibility', VISIBILITIES);
}

export function isDraft(properties: Properties): boolean {
  return choice(properties, 'post-status', ['published', 'draft']) === 'draft';
}

export function stateOf({ properties, publishedAt, deletedAt }: Facts, now: number): NoteState {
  const visibility = visibilityOf(properties);
  const draft = isDraft(properties);
  if (deletedAt !== null) return 'deleted';
  if (draft) return 'draft';
  return publishedAt > now ? 'scheduled' : visibility;
}

export function isListed(note: { state: NoteState } | undefined): boolean {
  return note?.state === 'public';
}

export function isInTimeline(note: { state: NoteState; postType: PostType } | undefined): boolean {
  return isListed(note) && note?.postType !== 'page';
}

/** Anyone may open it at its permalink. */
export function isReachable(note: { state: NoteState } | undefined): boolean {
  return note?.state === 'public' || note?.state === 'unlisted';
}

/** Deleted after readers could see it. A deleted draft is not "gone": it must look as if it never was. */
export function isGone(note: Facts): boolean {
  return note.deletedAt !== null && isReachable({ state: stateOf({ ...note, deletedAt: null }, note.deletedAt) });
}
