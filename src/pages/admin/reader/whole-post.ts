import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { followsAnybody } from '../../../core/following/store.js';
import { nameOfAuthor } from '../../../core/reader/post-addresses.js';
import { findEntry } from '../../../core/reader/timeline.js';
import { returnPlace } from '../../../core/sessions/return-address.js';
import { adminPage } from '../frame/page.js';
import { numberIn } from '../responses/place.js';
import { entryView, READER, READER_PAGE } from './entry-view.js';

/** An article on a page of its own. The timeline's script takes it from here, and opens it in place. */
export function showWholePost(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const entry = followsAnybody(context.db) && findEntry(context, numberIn(request.params, 'id'));
  if (!entry) throw new HttpError(404, 'That post has been deleted or has left the reader.');
  const back = returnPlace(field(request.query, 'back')) || READER;
  return adminPage(context, request, reply, 'admin/reader-whole', {
    ...READER_PAGE,
    title: entry.post.title || nameOfAuthor(entry),
    entry: entryView(context, entry, back, true),
    back,
  });
}
