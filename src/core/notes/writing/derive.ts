import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { readTimeZone } from '../../settings/store.js';
import { type ReadDate, readDate } from '../dates.js';
import type { Note } from '../note.js';
import { type Properties, textOf, valuesOf } from '../properties.js';
import type { Content } from '../rendering/content.js';
import { type Rendered, renderNote } from '../rendering/render.js';
import { isDraft, stateOf } from '../visibility.js';

type Derived = Rendered & Pick<Note, 'type' | 'properties' | 'publishedAt' | 'state' | 'deletedAt'>;

interface Source {
  type: string;
  properties: Properties;
  content: Content;
  deletedAt: number | null;
}

/** A date property, or undefined where it is absent or empty. */
export function dateProperty({ db }: Context, properties: Properties, name: string): ReadDate | undefined {
  const values = valuesOf(properties, name).filter((value) => typeof value !== 'string' || value.trim() !== '');
  if (values.length > 1) throw new InvalidInput(name, `"${name}" can have only one value.`);
  if (values[0] === undefined) return undefined;
  return readDate(name, textOf(values[0]).trim() || JSON.stringify(values[0]), readTimeZone(db));
}

/** A draft has no date until it is published, and a note that readers have seen keeps the one it had. */
function withDate(context: Context, given: Properties, now: number, before?: Note): [Properties, number] {
  const { published: _, ...undated } = given;
  const date = dateProperty(context, given, 'published');
  if (date) return [{ ...given, published: [date.text] }, date.time];
  const earlier = Math.min(before?.publishedAt ?? now, now);
  if (isDraft(given)) return [undated, earlier];
  const time = before && !isDraft(before.properties) ? earlier : now;
  return [{ ...undated, published: [new Date(time).toISOString()] }, time];
}

/** Works out everything about a note that follows from what its author sent. */
export function deriveNote(context: Context, source: Source, now: number, before?: Note): Derived {
  const { type, content, deletedAt } = source;
  const [properties, publishedAt] = withDate(context, source.properties, now, before);
  const state = stateOf({ properties, publishedAt, deletedAt }, now);
  return { ...renderNote(context, type, properties, content), type, properties, publishedAt, state, deletedAt };
}
