import { createHash } from 'node:crypto';
import type { Properties, Value } from '../../core/notes/properties.js';
import type { NewNote, Origin } from '../../core/notes/writing/changes.js';
import type { ResponseType } from '../../core/responses/response.js';
import type { Person } from './authors.js';

/** Stands in where the old site's address is not known. */
export const NO_HOST = 'https://blog.invalid/';

/** What a reader left under a post, in public. Nothing else about them is kept. */
export interface Comment {
  id: string;
  type: ResponseType;
  name: string;
  homepage?: string;
  /** The page that it came from, such as a pingback's. */
  url?: string;
  html: string;
  date: string;
  /** The id of the comment that it answers. */
  parent?: string;
  /** The post's author wrote it. */
  isOwn?: boolean;
}

/** The one shape that every format is read into. */
export interface Post extends NewNote {
  origin: Origin;
  /** The keys that 1.1.0 gave it, where that release misread it. The most exact comes first. */
  formerKeys?: string[];
  /** The key that its feed gave to several posts, and that its own key is made from. */
  sharedKey?: string;
  /** Posts come in by this number, lowest first: usually their time. */
  order: number;
  /** Links in the post, as written, each with the path of the file in the archive that it means. */
  files?: [link: string, path: string][];
  /** The post's former URL, which its relative links start from. */
  formerUrl?: string;
  /** What it answers. A reply to a stranger is unlisted; one to an imported post links to that note. */
  parent?: { key: string; url: string; isOwn: boolean };
  /** Links in its text that may mean another post of the archive, each with that post's key. */
  cites?: [link: string, key: string][];
  /** It is addressed to someone else, so it and what follows it up are unlisted. */
  isAside?: boolean;
  /** Its text was typed with no markup or templates. */
  isPlain?: boolean;
  /** A fuller source may exist, so it never replaces what is here. */
  isPartial?: boolean;
  authors?: Person[];
  comments?: Comment[];
  /** Approved mentions, from our own export. */
  mentions?: Value[];
  /** Its links are to stay as they are. */
  isExact?: boolean;
}

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 22);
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

/** The last segment of an old address, which its note would like for a slug. */
export function slugOfPath(path: string): string | undefined {
  return /([^/]+?)(\.(html?|php|aspx?))?\/?$/.exec(path.slice(-500).replace(/index\.html$/, ''))?.[1];
}

/** The path that a former URL had, if it named more than the home page. */
export function oldPathsOf(...urls: string[]): string[] {
  const parsed = urls.filter((url) => url && URL.canParse(url, NO_HOST)).map((url) => new URL(url, NO_HOST));
  const paths = parsed.map(({ pathname, search }) => pathname + search);
  return [...new Set(paths)].filter((path) => path.startsWith('/') && path !== '/');
}

/** The addresses in a plain post's text for which `keyOf` knows a key. */
export function citesIn(content: Value, keyOf: (link: string) => string | undefined): Post['cites'] {
  const links = new Set(typeof content === 'string' ? content.match(/https?:\/\/[^\s<>()[\]]*[\w/]/g) : []);
  return [...links].flatMap((link): [string, string][] => {
    const key = keyOf(link);
    return key ? [[link, key]] : [];
  });
}

/** A value of `photo`, `video` or `audio`. */
export function mediaValue({ url, alt }: { url: string; alt: string }): Value {
  return url && alt ? { value: url, alt } : url;
}
