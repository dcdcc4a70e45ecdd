import type { Context } from '../../base/context.js';
import { asRefusal, InvalidInput, UserError } from '../../base/errors.js';
import { asHandle, asWebAddress } from '../../core/following/addresses.js';
import type { NewSource, Source } from '../../core/following/source.js';
import { listSources } from '../../core/following/store.js';
import type { Post } from '../../core/reader/post.js';
import { federates } from '../../core/settings/fediverse.js';
import { latestPosts } from '../../protocols/activitypub/incoming/timeline/outbox.js';
import { idOfHandle } from '../../protocols/activitypub/network/actors.js';
import { findFollowable } from '../../protocols/activitypub/outgoing/follow-account.js';
import { findFeeds } from '../../protocols/feeds/finding/find.js';
import { sameAs } from './matching.js';

/** One way to follow what the owner typed. */
export interface Choice {
  source: NewSource;
  posts: Post[];
  /** The same on our list. */
  followed?: Source;
}

export interface Found {
  /** The one to recommend comes first: an account, since it brings more than its feed, and sooner. */
  choices: [Choice, ...Choice[]];
  /** It is an account, which cannot be followed while the fediverse is off. */
  lacksFediverse: boolean;
}

const CHECK_HANDLE = 'Check the handle, or try the address of their profile.';

async function feedChoices(context: Context, typed: string): Promise<Choice[]> {
  return (await findFeeds(context, typed)).map(({ address, title, home, posts }) => ({
    source: { kind: 'feed', address, name: title, page: home },
    posts,
  }));
}

async function accountChoice(context: Context, written: string): Promise<Choice> {
  const { id, name, handle, url } = await findFollowable(context, written);
  return { source: { kind: 'account', address: id, name, handle, page: url }, posts: await latestPosts(context, id) };
}

function advising(advice: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof UserError ? new InvalidInput('add', `${error.message} ${advice}`) : error;
  };
}

/** Where the profile is not at the usual place on the handle's domain, the account's id leads to it. */
async function feedsOfHandle(context: Context, handle: string): Promise<Choice[]> {
  const usual = await feedChoices(context, handle).catch(asRefusal);
  if (Array.isArray(usual)) return usual;
  const id = await idOfHandle(context, handle).catch(advising(CHECK_HANDLE));
  const feeds = await feedChoices(context, id).catch(asRefusal);
  if (Array.isArray(feeds)) return feeds;
  throw new InvalidInput('add', 'That account has no feed. To follow it, turn the fediverse on, under Settings.');
}

async function accountAndFeeds(context: Context, typed: string, address: string): Promise<Choice[]> {
  const [account, feeds] = await Promise.all([
    accountChoice(context, address).catch(asRefusal),
    feedChoices(context, typed).catch(asRefusal),
  ]);
  const choices = [account, feeds].flat().filter((choice) => 'source' in choice);
  if (choices.length === 0) throw feeds;
  return choices;
}

async function choicesFor(context: Context, typed: string): Promise<Choice[]> {
  const [handle, address] = [asHandle(typed), asWebAddress(typed)];
  if (!federates(context)) return handle ? feedsOfHandle(context, handle) : feedChoices(context, typed);
  if (handle) return [await accountChoice(context, handle).catch(advising(CHECK_HANDLE))];
  return address ? accountAndFeeds(context, typed, address) : feedChoices(context, typed);
}

/** Fetches, and stores nothing. */
export async function findChoices(context: Context, typed: string): Promise<Found> {
  const found = await choicesFor(context, typed);
  const sources = listSources(context.db);
  const [best, ...others] = found.map((choice) => ({ ...choice, followed: sameAs(sources, choice.source) }));
  if (!best) throw new InvalidInput('add', 'Nothing to follow was found there.');
  return { choices: [best, ...others], lacksFediverse: asHandle(typed) !== undefined && !federates(context) };
}
