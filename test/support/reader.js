import { addSource } from '../../dist/core/following/store.js';
import { writeCache } from '../../dist/core/reader/cache/cache.js';
import { storePosts } from '../../dist/core/reader/store.js';
import { readTimeline } from '../../dist/core/reader/timeline.js';

const NOBODY = { account: '', name: '', handle: '', url: '', faceUrl: '' };

/** Puts a source on the list, and asks nobody. */
export function listSource({ db }, kind, address, rest = {}) {
  return db.write(() => addSource(db, { kind, address, ...rest }));
}

/** A post as `source` would bring it. `name` is its text and the end of its address. */
export function postOf(source, name, rest = {}) {
  const { kind, address } = source;
  const url = new URL(`/posts/${encodeURIComponent(name)}`, address).href;
  return {
    from: kind,
    key: kind === 'account' ? `${url}/object` : url,
    url,
    author: kind === 'account' ? { ...NOBODY, account: address, name: source.name, handle: source.handle } : NOBODY,
    title: '',
    html: `<p>${name}</p>`,
    publishedAt: Date.now(),
    isPrivate: false,
    attachments: [],
    ...rest,
  };
}

/** Stores posts, names for `postOf`, or whole arrivals, as news or with `{ isFilledIn: true }`. */
export function bring(context, source, posts, options) {
  const arrivals = posts.map((one) => (one.post ? one : { post: typeof one === 'string' ? postOf(source, one) : one }));
  return writeCache(context, (cache) => storePosts(cache, source, arrivals, options));
}

/** The text of each post in the timeline. */
export function timelineTexts(context, selection = {}) {
  return readTimeline(context, { limit: 100, ...selection }).entries.map(({ post }) => post.html.replace(/<.*?>/g, ''));
}
