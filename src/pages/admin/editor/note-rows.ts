import type { FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { notFound } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { shorten } from '../../../base/text.js';
import { answersBelow } from '../../../core/conversations/answers-below.js';
import { tallyOf } from '../../../core/conversations/tally.js';
import { expandLinks, pictureOf } from '../../../core/notes/links.js';
import type { Note, ShownNote } from '../../../core/notes/note.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import type { NoteState } from '../../../core/notes/visibility.js';
import { wordsIn } from '../../../core/words/words.js';
import { countsOf } from '../../site/counts.js';
import { thumbnail } from './attachments.js';
import { subjectOf } from './subject.js';

const BADGES: Record<NoteState, { label: string; tone: string }> = {
  public: { label: 'Published', tone: 'success' },
  unlisted: { label: 'Unlisted', tone: '' },
  private: { label: 'Private', tone: '' },
  draft: { label: 'Draft', tone: 'warning' },
  scheduled: { label: 'Scheduled', tone: 'warning' },
  deleted: { label: 'In the trash', tone: 'error' },
};

export interface NoteRow
  extends Pick<ShownNote, 'id' | 'title' | 'excerpt' | 'state' | 'postType' | 'publishedAt' | 'isPinned'> {
  /** Names the note for a screen reader, beside a button that every row has. */
  label: string;
  badge: { label: string; tone: string };
  permalink: string;
  editPath: string;
  thumbnail: string;
  /** Such as "2 replies · 5 likes". */
  counts: string;
  /** Such as "Liked Ada: A title". */
  subject: string;
}

export function noteRow(context: Context, note: ShownNote): NoteRow {
  const { db, urls } = context;
  const { id, title, state, postType, publishedAt } = note;
  const subject = subjectOf(context, note);
  const excerpt = subject?.isAll ? subject.line : note.excerpt || (title ? '' : `Untitled ${postType}`);
  const picture = pictureOf(note);
  return {
    id,
    title,
    excerpt,
    state,
    postType,
    publishedAt,
    isPinned: note.isPinned,
    label: shorten(title ?? excerpt, 40),
    badge: BADGES[state],
    permalink: urls.path(permalinkRoute(note)),
    editPath: urls.path(`/admin/notes/${id}`),
    thumbnail: picture ? thumbnail(context, { kind: 'photo', url: expandLinks(picture, urls) }) : '',
    subject: subject && !subject.isAll ? subject.line : '',
    counts: countsOf(wordsIn('en'), tallyOf(db, id, answersBelow(db, id))),
  };
}

/** The note that a route's `:id` names. */
export function requestedNote({ db }: Context, request: FastifyRequest): Note {
  const note = findNote(db, Number(field(request.params, 'id')));
  if (!note) throw notFound();
  return note;
}
