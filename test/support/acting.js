import { readTimeline } from '../../dist/core/reader/timeline.js';
import { actingView } from '../../dist/pages/admin/reader/acting/view.js';
import { PUBLIC, startFederatedSite, startRemote } from './fediverse.js';
import { signIn } from './owner.js';
import { bring, listSource, postOf } from './reader.js';

export const BACK = '/admin/reader#place';

/** A site that follows bob. `brought(name)` puts a post of his on his server and in the reader. */
export async function followingBob(t) {
  const site = await startFederatedSite(t);
  const remote = await startRemote(t, site);
  const bob = remote.account('bob');
  const source = await listSource(site.context, 'account', bob.id, { name: 'Bob', handle: bob.handle });
  const entryOf = ({ key }) => readTimeline(site.context, { limit: 50 }).entries.find(({ post }) => post.key === key);
  async function brought(name, { boost, ...rest } = {}) {
    const post = postOf(source, name, rest);
    const to = [post.isPrivate ? `${bob.id}/followers` : PUBLIC];
    const document = { id: post.key, type: 'Note', attributedTo: post.author.account, to, content: post.html };
    remote.documents[new URL(post.url).pathname] = remote.serve(document);
    await bring(site.context, source, [{ post, boost }]);
    return entryOf(post);
  }
  const owner = await signIn(site);
  const view = (entry) => actingView(site.context, entry, BACK);
  return {
    site,
    remote,
    bob,
    owner,
    brought,
    entryOf,
    view,
    used: (entry) => view(entry).buttons.flatMap(({ reaction, isUsed }) => (isUsed ? reaction : [])),
    tap: (entry, fields) => owner.post(view(entry).route, fields),
    answer: (entry, content, more) => owner.post(view(entry).answer.route, { key: 'form', content, ...more }),
    notes: () => site.context.db.all('SELECT post_type AS type, state FROM notes ORDER BY id').map(Object.values),
  };
}
