import type { Context } from '../../../base/context.js';
import { hostOf, percentDecode } from '../../../base/http/urls.js';
import { findNoteByRoute } from '../../../core/notes/addresses.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { firstText, type Properties, valuesOf } from '../../../core/notes/properties.js';
import { findImported, findNote } from '../../../core/notes/store.js';
import { visibilityOf } from '../../../core/notes/visibility.js';
import { relinked } from '../links.js';
import { NO_HOST, type Post } from '../post.js';
import type { Stage } from './stage.js';

/** Keeps threads, and the links from one post to another, working on this site. */
export class LinksBetweenPosts {
  /** The keys of replies to other people, and of what follows them up. */
  readonly #asides = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly stage: Stage,
  ) {}

  /** Call it for every post in its turn, also for one that is already here. */
  meet({ origin, parent, isAside }: Post): void {
    if (isAside || (parent && this.#isAside(parent))) this.#asides.add(origin.key);
  }

  /** Whether a path of the old site leads to a note, now or once this import is done. */
  leadsToNote({ pathname, search }: URL): boolean {
    const paths = [pathname + search, pathname];
    return (
      paths.some((path) => this.stage.hasPath(path)) || findNoteByRoute(this.context, pathname + search) !== undefined
    );
  }

  follow(post: Post): Properties {
    const { origin, parent, properties } = post;
    const own = firstText(properties, 'visibility');
    // A permalink would give away the opening of a private note.
    const permalinkOf = (key: string): string | undefined => {
      const note = this.#noteOf(key);
      const isLinked = note && (own === 'private' || visibilityOf(note.properties) !== 'private');
      return isLinked ? permalinkUrl(this.context.urls, note) : undefined;
    };
    const followed = post.origin.oldPaths
      ? relinked(properties, (link) => this.#oldPathOf(link, post))
      : { ...properties };
    for (const [link, key] of post.cites ?? []) {
      const [text] = valuesOf(followed, 'content');
      const permalink = permalinkOf(key);
      if (typeof text === 'string' && permalink) followed.content = [replaceAddress(text, link, permalink)];
    }
    const target = parent && (permalinkOf(parent.key) ?? parent.url);
    if (target) followed['in-reply-to'] = [target];
    if (!own && this.#asides.has(origin.key)) followed.visibility = ['unlisted'];
    return followed;
  }

  #noteOf(key: string): Note | undefined {
    const found = findImported(this.context.db, key);
    return found && findNote(this.context.db, found.id);
  }

  #isAside({ key, isOwn }: NonNullable<Post['parent']>): boolean {
    if (this.stage.has(key)) return this.#asides.has(key);
    const note = this.#noteOf(key);
    return note ? note.state === 'unlisted' && note.postType === 'reply' : !isOwn;
  }

  /** A link to another post of the old site goes by its redirect here, so it outlives the old domain. */
  #oldPathOf(link: string, { formerUrl }: Post): string | undefined {
    const base = formerUrl || NO_HOST;
    if (/^(#|$)/.test(link) || !URL.canParse(link, base)) return undefined;
    const url = new URL(link, base);
    if (hostOf(url.href) !== hostOf(base) || !this.leadsToNote(url)) return undefined;
    const { urls } = this.context;
    const rest = url.pathname + url.search + url.hash;
    const path = rest.startsWith(urls.path('/')) ? rest : urls.path(rest);
    return percentDecode(path) === percentDecode(link) ? undefined : path;
  }
}

/** Only where the address ends: status 12 is not the start of status 123. */
function replaceAddress(text: string, address: string, other: string): string {
  return text.split(address).reduce((done, rest) => done + (/^[\w/?]/.test(rest) ? address : other) + rest);
}
