import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { countByState, ownerNotes } from '../../../core/notes/listing/owner-lists.js';
import { formatCursor, parseCursor } from '../../../core/notes/listing/paging.js';
import { MAX_QUERY_LENGTH } from '../../../core/notes/listing/search.js';
import { POST_TYPES } from '../../../core/notes/post-type.js';
import { allTags, MAX_TAG_LENGTH } from '../../../core/notes/tags.js';
import { NOTE_STATES } from '../../../core/notes/visibility.js';
import { noteRow } from '../editor/note-rows.js';
import { LINKED_MEDIA_HEADERS } from '../frame/headers.js';
import { MAX_SUGGESTED_TAGS } from '../frame/limits.js';
import { adminPage } from '../frame/page.js';

export const NOTES_PER_PAGE = 25;

const KINDS = ['writing', ...POST_TYPES] as const;

const TABS = {
  '': 'All',
  public: 'Published',
  draft: 'Drafts',
  scheduled: 'Scheduled',
  unlisted: 'Unlisted',
  private: 'Private',
  deleted: 'Trash',
};

export function listNotes(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { db, urls } = context;
  const { query } = request;
  const filter = {
    state: NOTE_STATES.find((state) => state === field(query, 'state')),
    type: KINDS.find((type) => type === field(query, 'type')),
    tag: field(query, 'tag')
      .trim()
      .replace(/^[#＃]/, '')
      .slice(0, MAX_TAG_LENGTH),
    q: field(query, 'q').trim().slice(0, MAX_QUERY_LENGTH),
  };
  const pathWith = (changes: Record<string, string>): string => {
    const pairs = Object.entries({ ...filter, ...changes }).filter((pair): pair is [string, string] => !!pair[1]);
    return urls.path(`/admin/notes${pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : ''}`);
  };

  const [before, after] = [parseCursor(field(query, 'before')), parseCursor(field(query, 'after'))];
  const kind = filter.type === 'writing' ? { isWriting: true } : { postType: filter.type };
  const scope = { ...kind, states: filter.state && [filter.state], tag: filter.tag, search: filter.q };
  // One more than is shown tells whether the list goes on that way. The cursor came from the other.
  const found = ownerNotes(db, { ...scope, before, after, limit: NOTES_PER_PAGE + 1 });
  const goesOn = found.length > NOTES_PER_PAGE;
  const notes = after ? found.slice(-NOTES_PER_PAGE) : found.slice(0, NOTES_PER_PAGE);
  const [first, last] = [notes[0], notes.at(-1)];
  const hasNewer = first && (after ? goesOn : before !== undefined);
  const hasOlder = last && (after !== undefined || goesOn);
  // The last note of a later page was just moved to the trash.
  if (!first && (before || after)) return reply.redirect(pathWith({}), 303);

  const counts = countByState(db);
  const tabs = Object.entries(TABS).map(([tab, label]) => ({
    label,
    path: pathWith({ state: tab }),
    isCurrent: tab === (filter.state ?? ''),
    count: counts.reduce((sum, { state, count }) => sum + ((tab ? state === tab : state !== 'deleted') ? count : 0), 0),
    isAlwaysShown: ['', 'draft', 'deleted'].includes(tab),
  }));
  reply.headers(LINKED_MEDIA_HEADERS);
  return adminPage(context, request, reply, 'admin/notes', {
    title: filter.state === 'deleted' ? 'Trash' : 'Notes',
    filter,
    tabs: tabs.filter((tab) => tab.count > 0 || tab.isCurrent || tab.isAlwaysShown),
    types: KINDS,
    tags: allTags(db, MAX_SUGGESTED_TAGS),
    unfiltered: pathWith({ q: '', tag: '', type: '' }),
    rows: notes.map((note) => noteRow(context, note)),
    route: request.url,
    previous: hasNewer && pathWith({ after: formatCursor(first) }),
    next: hasOlder && pathWith({ before: formatCursor(last) }),
  });
}
