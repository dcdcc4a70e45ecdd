import type { Context } from '../../../base/context.js';
import type { Answerable } from '../../../core/answers/answerable.js';
import { findNote } from '../../../core/notes/store.js';
import { isReachable } from '../../../core/notes/visibility.js';
import { findPerson } from '../../../core/people/store.js';
import { ruleForAuthor } from '../../../core/responses/domains.js';
import { domainOf } from '../../../core/responses/response.js';
import { federates } from '../../../core/settings/fediverse.js';
import { answeringAccount } from '../../../protocols/syndication/answers.js';
import { SERVICE_NAMES } from '../../../protocols/syndication/targets.js';

export function nameOf({ authorName, handle }: { authorName: string; handle?: string }): string {
  return authorName || handle || 'Someone';
}

function wayInWords(context: Context, answerable: Answerable): string {
  const { way, said, address } = answerable;
  const who = said.handle || nameOf(said);
  if (way === 'webmention') return `It goes to ${domainOf(address)} by Webmention, if that site takes them.`;
  if (way === 'comment' || way === 'import') return `${who} is not told of it: a comment leaves no way back.`;
  if (way === 'activitypub') {
    return federates(context)
      ? `It goes to ${who} on the fediverse, as a reply that anyone can read there.`
      : `${who} is not told of it, because the fediverse is switched off.`;
  }
  const account = answeringAccount(context.db, answerable);
  return account
    ? `It goes to ${who} as a public reply from ${account.name} on ${SERVICE_NAMES[way]}.`
    : `${who} is not told of it, because no account on ${SERVICE_NAMES[way]} is connected.`;
}

function placeInWords({ db }: Context, { kind, said }: Answerable): string {
  if (kind === 'message' || said.status === 'rejected' || !isReachable(findNote(db, said.noteId))) {
    return 'Here it is a note with a page of its own.';
  }
  const approval = said.status === 'pending' ? ', and answering approves their words' : '';
  return `Readers see it under your note${approval}.`;
}

/** Where an answer will go and who will see it, in whole sentences. */
export function destinationOf(context: Context, answerable: Answerable): string {
  if (!answerable.isPrivate) return `${wayInWords(context, answerable)} ${placeInWords(context, answerable)}`;
  return `It goes to ${answerable.said.handle} alone, as a direct message. Nothing of it is on your site.`;
}

/** Why it cannot be answered now. Empty if it can. */
export function obstacleTo(context: Context, { kind, said, isPrivate }: Answerable): string {
  const rule = ruleForAuthor(context.db, findPerson(context.db, said.account ?? ''), said.url);
  if (rule === 'blocked') return `You have blocked ${nameOf(said)}, so no answer is sent. Lift the block to answer.`;
  if (kind === 'response' && said.status === 'rejected') return 'You have rejected this. Approve it to answer it.';
  return isPrivate && !federates(context) ? 'Switch the fediverse on to answer a private message.' : '';
}
