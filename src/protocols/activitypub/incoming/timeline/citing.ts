// What a post answers and quotes.
import type { Context } from '../../../../base/context.js';
import { UserError } from '../../../../base/errors.js';
import { escapeHtml } from '../../../../base/text.js';
import { permalinkUrl } from '../../../../core/notes/permalinks.js';
import { useCache } from '../../../../core/reader/cache/cache.js';
import { cleanPost } from '../../../../core/reader/clean/post.js';
import type { Cited, Post } from '../../../../core/reader/post.js';
import { findAccountPost } from '../../../../core/reader/store.js';
import { fediverseHandle } from '../../../../core/settings/fediverse.js';
import { actorUrl } from '../../addresses.js';
import { fetchDocument, isPassing } from '../../network/documents.js';
import { type Document, idOf, isDocument, isPublic, isSameOrigin } from '../../vocabulary.js';
import { findOwnNote } from '../arrival.js';
import { type Authored, fetchAuthored } from './origin.js';
import { isForFollowers, readPost } from './post.js';

function ownPostAt(context: Context, key: string): Post | undefined {
  const note = findOwnNote(context, key);
  if (!note) return undefined;
  const author = { account: '', name: 'You', handle: fediverseHandle(context), url: context.urls.home, faceUrl: '' };
  const { title, excerpt, publishedAt } = note;
  const words = { title: title ?? '', html: `<p>${escapeHtml(excerpt)}</p>`, attachments: [] };
  return {
    from: 'account',
    key,
    url: permalinkUrl(context.urls, note),
    author,
    publishedAt,
    isPrivate: false,
    ...words,
  };
}

/** Where a post has a policy for quotes (FEP-044f), the quote needs its server's stamp. */
async function mayQuote(context: Context, post: Post, stamp: string, quoted: Authored): Promise<boolean> {
  const { interactionPolicy: policy } = quoted.object;
  if (quoted.author.account === post.author.account || !isDocument(policy) || !isDocument(policy.canQuote)) return true;
  if (!stamp) return isPublic({ to: policy.canQuote.automaticApproval });
  if (!isSameOrigin(stamp, idOf(quoted.object))) return false;
  const { interactingObject, interactionTarget } = await fetchDocument(context, stamp);
  return idOf(interactingObject) === post.key && idOf(interactionTarget) === idOf(quoted.object);
}

async function fetchCited(context: Context, post: Post, url: string, stamp?: string): Promise<Post | undefined> {
  const held = stamp === undefined && useCache(context, (cache) => findAccountPost(cache, url));
  if (held || context.urls.routeOf(url) !== undefined) return held || ownPostAt(context, url);
  const cited = await fetchAuthored(context, url);
  const isShown =
    isForFollowers(cited.object, actorUrl(context.urls)) &&
    (stamp === undefined || (await mayQuote(context, post, stamp, cited)));
  return isShown ? readPost(cited.object, cited.author) : undefined;
}

export function stampOf({ quoteAuthorization }: Document): string {
  return idOf(quoteAuthorization);
}

export function lacksCited({ parent, quote }: Post): boolean {
  return [parent, quote].some((cited) => cited && !cited.post);
}

/**
 * The post with copies of what it cites. One that cannot be had stays an address, and so does a private one in a
 * public post. With `mayWait`, trouble that may pass is thrown instead.
 */
export async function withCited(context: Context, post: Post, stamp: string, mayWait = false): Promise<Post> {
  async function complete(cited: Cited | undefined, itsStamp?: string): Promise<Cited | undefined> {
    if (!cited || cited.post) return cited;
    const found = await fetchCited(context, post, cited.url, itsStamp).catch((error) => {
      if (!(error instanceof UserError) || (mayWait && isPassing(error))) throw error;
    });
    return found && (post.isPrivate || !found.isPrivate) ? { url: found.url, post: found } : cited;
  }
  const { parent, quote } = await cleanPost({
    ...post,
    html: '',
    parent: await complete(post.parent),
    quote: await complete(post.quote, stamp),
  });
  return { ...post, parent, quote };
}
