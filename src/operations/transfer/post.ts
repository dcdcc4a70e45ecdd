import type { Properties, Value } from '../../core/notes/properties.js';
import type { NewNote, Origin } from '../../core/notes/writing/changes.js';

/** The one shape that every format is read into. */
export interface Post extends NewNote {
  origin: Origin;
  /** Posts come in by this number, lowest first: usually their time. */
  order: number;
  /** Links in the post, as written, each with the path of the file in the archive that it means. */
  files?: [link: string, path: string][];
  /** The post's former URL, which its relative links start from. */
  formerUrl?: string;
  /** What it answers. A reply to a stranger is unlisted; one to an imported post links to that note. */
  parent?: { key: string; url: string; isOwn: boolean };
  /** Approved mentions, from our own export. */
  mentions?: Value[];
  /** Its links are to stay as they are. */
  isExact?: boolean;
}

/** Properties from single values and lists, without the empty ones. */
export function propertiesOf(given: Record<string, Value | undefined>): Properties {
  const isSet = (value: Value | undefined): value is Value => value !== undefined && value !== '' && value !== false;
  const entries = Object.entries(given).map(([name, value]): [string, Value[]] => [
    name,
    (Array.isArray(value) ? value : [value]).filter(isSet),
  ]);
  return Object.fromEntries(entries.filter(([, values]) => values.length > 0));
}

/** A URL's host and path, as a part of a key: a blog stays the same blog when it moves to https or drops `www.`. */
export function withoutScheme(url: string): string {
  return url.replace(/^https?:\/\/(www\.)?/i, '').replace(/\/$/, '');
}

/** The path that a former URL had, if it named more than the home page. */
export function oldPathsOf(...urls: string[]): string[] {
  const base = 'https://blog.invalid/';
  const parsed = urls.filter((url) => url && URL.canParse(url, base)).map((url) => new URL(url, base));
  const paths = parsed.map(({ pathname, search }) => pathname + search);
  return [...new Set(paths)].filter((path) => path.startsWith('/') && path !== '/');
}

/** A value of `photo`, `video` or `audio`. */
export function mediaValue({ url, alt }: { url: string; alt: string }): Value {
  return url && alt ? { value: url, alt } : url;
}
