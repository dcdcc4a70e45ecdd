import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../../base/context.js';
import { HttpError } from '../../../../base/http/errors.js';
import { field } from '../../../../base/http/serving/fields.js';
import type { Properties } from '../../../../core/notes/properties.js';
import { createNote, deleteNote } from '../../../../core/notes/writing/publishing.js';
import type { Post } from '../../../../core/reader/post.js';
import { addressesOf } from '../../../../core/reader/post-addresses.js';
import { guidOfForm } from '../../frame/form-guid.js';
import { answerDone } from './done.js';
import { isStanding, REACTIONS, type Reaction, type ReactionNote, reactionsTo } from './reactions.js';
import { requestedSubject, type Subject } from './subject.js';
import { reactionsFor } from './view.js';
import { copyProperties } from './ways.js';

const DONE: Record<Reaction, string> = {
  like: 'Liked, with a note on your site.',
  repost: 'Reposted, with a public note on your site.',
  bookmark: 'Bookmarked, with a public note on your site.',
};

function propertiesOf({ db }: Context, { address, isPrivate }: Subject, post: Post, reaction: Reaction): Properties {
  const cited = { [`${reaction}-of`]: [address] };
  if (isPrivate) return { ...cited, visibility: ['private'] };
  if (reaction === 'bookmark') return { ...cited, ...(post.title && { name: [post.title] }) };
  return { ...cited, ...(reaction === 'like' && { visibility: ['unlisted'] }), ...copyProperties(db, post) };
}

async function make(context: Context, subject: Subject, reaction: Reaction, earlier: ReactionNote[]): Promise<string> {
  const { entry, isPrivate } = subject;
  if (!entry) throw new HttpError(404, 'That post has been deleted or has left the reader, so nothing was done.');
  if (!reactionsFor(subject).includes(reaction)) {
    throw new HttpError(403, 'That post is for followers only, so it cannot be liked or reposted.');
  }
  const properties = propertiesOf(context, subject, entry.post, reaction);
  // Taps that overlap have one guid. One after a taking back has another, and leaves that note in the trash.
  const guid = guidOfForm([properties, earlier.map(({ id }) => id)]);
  if (!earlier.some(isStanding)) await createNote(context, { properties, guid });
  return isPrivate ? 'Bookmarked, with a note that only you can see.' : DONE[reaction];
}

/** A form says which way it means, so that sending it twice changes nothing more. */
export async function react(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const [wanted, unwanted] = ['do', 'undo'].map((name) => field(request.body, name));
  const reaction = REACTIONS.find((each) => each === (wanted || unwanted));
  if (!reaction) throw new HttpError(400, 'A post can be liked, reposted or bookmarked.');
  const subject = requestedSubject(context, request);
  const addresses = subject.entry ? addressesOf(subject.entry) : [subject.address];
  const earlier = reactionsTo(context.db, addresses).filter((note) => note.reaction === reaction);
  if (wanted) return answerDone(context, reply, subject, await make(context, subject, reaction, earlier));
  for (const { id } of earlier.filter(isStanding)) await deleteNote(context, id);
  return answerDone(context, reply, subject, `Your ${reaction} is taken back. Its note is in the trash.`);
}
