import { findSourceAt } from '../../dist/core/following/store.js';
import { useCache } from '../../dist/core/reader/cache/cache.js';
import { readTimeline } from '../../dist/core/reader/timeline.js';
import { askToFollow } from '../../dist/protocols/activitypub/outgoing/follows.js';
import { PUBLIC, startFederatedSite, startRemote } from './fediverse.js';
import { listSource } from './reader.js';
import { waitFor } from './wait.js';

export async function ask(context, address) {
  const source = await listSource(context, 'account', address);
  await context.db.write(() => askToFollow(context, source));
  return source;
}

/** A site and another server. `asked(name)` has the site ask an account there, and `followed(name)` has that accept. */
export async function withAccounts(t, settings) {
  const site = await startFederatedSite(t, settings);
  const { context } = site;
  const remote = await startRemote(t, site);
  /** Takes the next delivery of a type. */
  async function next(type, server = remote) {
    const at = await waitFor(
      () => server.requests.findIndex(({ activity }) => activity?.type === type) + 1,
      `a ${type}`,
    );
    return server.requests.splice(at - 1, 1)[0].activity;
  }
  async function asked(name, address) {
    const account = remote.account(name);
    await ask(context, address ?? account.id);
    const request = await next('Follow');
    const post = (more) => account.note({ to: [PUBLIC], cc: [`${account.id}/followers`], ...more });
    const create = async (more) => (await account.send({ type: 'Create', object: post(more) })).activity.object;
    return { ...account, request, post, create, source: () => findSourceAt(context.db, 'account', account.id) };
  }
  async function followed(name) {
    const account = await asked(name);
    await account.send({ type: 'Accept', object: account.request });
    return account;
  }
  /** The timeline's posts, once there is nothing left to fetch. */
  async function posts() {
    await waitFor(
      () => !useCache(context, (cache) => cache.get('SELECT 1 FROM errands WHERE tries = 0')),
      'the errands',
    );
    return readTimeline(context, { limit: 100 }).entries.map(({ post }) => post);
  }
  const texts = async () => (await posts()).map(({ html }) => html.replace(/<.*?>/g, ''));
  return { site, context, remote, next, asked, followed, posts, texts };
}
