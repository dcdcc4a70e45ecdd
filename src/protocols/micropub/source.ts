import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { type OwnerFilter, ownerNotes } from '../../core/notes/listing/owner-lists.js';
import { type Cursor, formatCursor, parseCursor } from '../../core/notes/listing/paging.js';
import type { Note } from '../../core/notes/note.js';
import { permalinkUrl } from '../../core/notes/permalinks.js';
import { POST_TYPES } from '../../core/notes/post-type.js';
import { isObject, type Properties, textOf, valuesOf } from '../../core/notes/properties.js';
import { type NoteState, VISIBILITIES } from '../../core/notes/visibility.js';
import { channelIn } from './channels.js';
import { withCurrentAddresses } from './media-addresses.js';
import { oneOf, pageOf, single } from './parameters.js';
import { ACTIVITY_TYPES } from './post-types.js';
import { refuseIfDeleted, targetOf } from './target.js';

/** Content that was not written as HTML has to come back as a plain string. */
function asWritten(context: Context, note: Note): Properties {
  const properties = withCurrentAddresses(context, note.properties);
  const content = properties.content?.map((value) =>
    isObject(value) && typeof value.html === 'string' ? value : textOf(value),
  );
  return content ? { ...properties, content } : properties;
}

/** With what a client needs to list the note and act on it. The Micro.blog app drops items with no numeric `uid`. */
function asListed(context: Context, note: Note): Properties {
  const url = permalinkUrl(context.urls, note);
  const others = valuesOf(note.properties, 'url').filter((value) => value !== url);
  return { uid: [String(note.id)], 'post-status': ['published'], ...asWritten(context, note), url: [url, ...others] };
}

function pick(properties: Properties, names: string[]): Properties {
  return Object.fromEntries(Object.entries(properties).filter(([name]) => names.includes(name)));
}

function cursorIn(query: Properties, name: string): Cursor | undefined {
  const text = single(query, name);
  const cursor = parseCursor(text);
  if (text && !cursor) throw new InvalidInput(name, `"${name}" must be a value from "paging" in an earlier answer.`);
  return cursor;
}

function filterIn(query: Properties): OwnerFilter {
  const status = oneOf(query, 'post-status', ['published', 'draft']);
  const visibility = oneOf(query, 'visibility', VISIBILITIES);
  const byStatus: NoteState[] | undefined = status && (status === 'draft' ? ['draft'] : [...VISIBILITIES, 'scheduled']);
  const type = oneOf(query, 'post-type', [...POST_TYPES, ...ACTIVITY_TYPES.keys()]);
  const channel = channelIn([...valuesOf(query, 'mp-channel'), ...valuesOf(query, 'channel')]);
  return {
    states: visibility ? [visibility].filter(() => status !== 'draft') : byStatus,
    postType: POST_TYPES.find((known) => known === type),
    withProperty: type && ACTIVITY_TYPES.get(type),
    isPage: channel && channel === 'pages',
    tag: single(query, 'category'),
    search: single(query, 'filter') || single(query, 'search'),
  };
}

/** The list runs from new to old, so what comes `after` a cursor in it is what was published before. */
function list(context: Context, query: Properties, names: string[]): object {
  const { limit, offset } = pageOf(query);
  const [older, newer] = [cursorIn(query, 'after'), cursorIn(query, 'before')];
  if ([older, newer, offset].filter(Boolean).length > 1) {
    throw new InvalidInput('offset', 'Use only one of "after", "before" and "offset".');
  }
  const found = ownerNotes(context.db, { ...filterIn(query), limit: limit + 1, offset, before: older, after: newer });
  const notes = newer ? found.slice(-limit) : found.slice(0, limit);
  const hasMore = found.length > limit;
  const [first, last] = [notes[0], notes.at(-1)];
  return {
    items: notes.map((note) => {
      const properties = asListed(context, note);
      return { type: [note.type], properties: names.length > 0 ? pick(properties, [...names, 'url']) : properties };
    }),
    paging: {
      after: last && (newer || hasMore) ? formatCursor(last) : undefined,
      before: first && (newer ? hasMore : older || offset > 0) ? formatCursor(first) : undefined,
    },
  };
}

export function source(context: Context, query: Properties): object {
  const names = valuesOf(query, 'properties').flatMap((value) => textOf(value).match(/[^\s,]+/g) ?? []);
  if (!single(query, 'url')) return list(context, query, names);
  const note = targetOf(context, query);
  refuseIfDeleted(note);
  if (names.length > 0) return { properties: pick(asListed(context, note), names) };
  return { type: [note.type], properties: asWritten(context, note) };
}
