import { listSources } from '../../dist/core/following/store.js';
import { startPeer } from './peer.js';
import { waitFor } from './wait.js';

/** A page for `startPeer`. */
export function feedPage(title, text = `A word from ${title}`) {
  const item = `<item><link>/posts/${title}</link><description>${text}</description></item>`;
  const body = `<rss version="2.0"><channel><title>${title}</title>${item}</channel></rss>`;
  return { headers: { 'Content-Type': 'application/rss+xml' }, body };
}

export const feedLink = (path) => `<link rel="alternate" type="application/rss+xml" href="${path}">`;

/** A site with two feeds, and one that is gone. */
export function startBlog(t) {
  return startPeer(t, {
    '/': feedLink('/feed') + feedLink('/links'),
    '/feed': feedPage('Reeds'),
    '/links': feedPage('Links'),
    '/gone': { status: 410 },
  });
}

/** Resolves to the next `Follow` that reaches a server from `startRemote`. */
export async function nextFollow(remote) {
  const at = () => remote.requests.findIndex(({ activity }) => activity?.type === 'Follow');
  await waitFor(() => at() >= 0, 'a Follow');
  return remote.requests.splice(at(), 1)[0].activity;
}

/** Has `account` answer our request with `type`, and resolves once that shows. */
export async function answerFollow({ context: { db } }, remote, account, type) {
  await account.send({ type, object: await nextFollow(remote) });
  await waitFor(() => listSources(db).find(({ address }) => address === account.id).state !== 'requested');
}
