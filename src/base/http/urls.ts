/** Builds every address of the site from `BASE_URL`, never from a request. Routes are written from the site's root. */
export class Urls {
  /** With no trailing slash: `https://example.com/blog`. */
  readonly root: string;
  /** Empty, or with no trailing slash: `/blog`. */
  readonly basePath: string;

  constructor(readonly home: string) {
    this.root = home.slice(0, -1);
    this.basePath = new URL(home).pathname.slice(0, -1);
  }

  absolute(route: string): string {
    return this.root + route;
  }

  /** For links and redirects within the site, which then work under whatever name the reader reached it by. */
  path(route: string): string {
    return this.basePath + route;
  }

  note(slug: string): string {
    return this.absolute(noteRoute(slug));
  }

  media(name: string): string {
    return this.absolute(`/media/${name}`);
  }

  /** The route in a request's path. A proxy may pass the base path on or strip it. */
  routeOfPath(path: string): string {
    if (!this.basePath || !path.startsWith(this.basePath)) return path;
    const rest = path.slice(this.basePath.length);
    if (rest.startsWith('/')) return rest;
    return rest === '' || rest.startsWith('?') ? `/${rest}` : path;
  }

  /** The route that an absolute URL of this site names, with its query but not its fragment. */
  routeOf(url: string): string | undefined {
    if (!URL.canParse(url)) return undefined;
    const { origin, pathname, search } = new URL(url);
    const page = origin + pathname;
    if (page === this.root) return `/${search}`;
    return page.startsWith(this.home) ? page.slice(this.root.length) + search : undefined;
  }
}

export function noteRoute(slug: string): string {
  return `/notes/${encodeURIComponent(slug)}`;
}

export function tagRoute(tag: string): string {
  return `/tags/${encodeURIComponent(tag)}`;
}

/** No host is this long, and the time to put one into Punycode grows with the square of its length. */
const ENDLESS_HOST = /^https?:[/\\\t\r\n]+(?![/\\\t\r\n])[^/\\?#]{2049}/i;

export function isWebUrl(text: string): boolean {
  return /^https?:\/\//i.test(text) && !ENDLESS_HOST.test(text) && URL.canParse(text);
}

/** Text with a stray `%` is taken not to be encoded. */
export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A URL's host and path, as a part of a key: a blog stays the same blog when it moves to https or drops `www.`. */
export function withoutScheme(url: string): string {
  return url.replace(/^https?:\/\/(www\.)?/i, '').replace(/\/$/, '');
}

export function hostOf(url: string): string {
  return withoutScheme(url)
    .replace(/[/?#].*/s, '')
    .toLowerCase();
}
