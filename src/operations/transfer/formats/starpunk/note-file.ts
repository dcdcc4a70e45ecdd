import { UserError } from '../../../../base/errors.js';
import { printable } from '../../../../base/text.js';
import { at, listAt, textAt } from '../../../../core/notes/json-paths.js';
import type { Note } from '../../../../core/notes/note.js';
import { isObject, type Properties, type Value, valuesOf } from '../../../../core/notes/properties.js';
import { isReachable } from '../../../../core/notes/visibility.js';
import type { Post } from '../../post.js';
import { type Document, parseData } from '../../text/front-matter.js';
import { writeYaml } from './yaml.js';

/** The text under the front matter, and how it turns back into `content`. */
interface Body {
  text: string;
  kind: 'markdown' | 'html';
  lineEnds?: 'crlf';
}

/** Content that a text file cannot hold exactly, or that has several values, stays among the properties. */
function bodyOf(properties: Properties): Body | undefined {
  const [value, ...others] = valuesOf(properties, 'content');
  const source = isObject(value) && Object.keys(value).length === 1 ? value.html : value;
  if (typeof source !== 'string' || source === '' || others.length > 0) return undefined;
  const text = source.replaceAll('\r\n', '\n');
  const lineEnds = text === source ? undefined : 'crlf';
  const isExact = printable(text) === text && !text.includes('\r') && (!lineEnds || !/(?<!\r)\n/.test(source));
  return isExact ? { text, kind: isObject(value) ? 'html' : 'markdown', lineEnds } : undefined;
}

function withoutEmpty(fields: Record<string, Value | undefined>): Value {
  const isSet = (value: Value | undefined): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  return Object.fromEntries(Object.entries(fields).filter((entry): entry is [string, Value] => isSet(entry[1])));
}

/** The fields outside `starpunk` are for people and other generators. Of those, only `slug` is read back. */
export function writeNoteFile(note: Note, redirects: string[], mentions: Value[]): string {
  const iso = (time: number): string => new Date(time).toISOString();
  const body = bodyOf(note.properties);
  const properties = Object.entries(note.properties).filter(([name]) => !body || name !== 'content');
  const head = withoutEmpty({
    title: note.title,
    date: iso(note.publishedAt),
    slug: note.slug,
    tags: note.tags,
    // For Hugo and Eleventy, and for Jekyll: they must not publish what was hidden here.
    draft: !isReachable(note),
    starpunk: withoutEmpty({
      guid: note.guid,
      number: note.id,
      type: note.type,
      created: iso(note.createdAt),
      changed: iso(note.updatedAt),
      deleted: note.deletedAt !== null && iso(note.deletedAt),
      'import-key': note.importKey,
      body: body?.kind,
      'line-ends': body?.lineEnds,
      properties: Object.fromEntries(properties),
      redirects,
      mentions,
    }),
  });
  const hidden = isReachable(note) ? '' : 'published: false\n';
  return `---\n${writeYaml(head).replace(/^starpunk:$/m, `${hidden}$&`)}---\n${body ? `${body.text}\n` : ''}`;
}

export function isNoteFile({ head }: Document): boolean {
  return head?.syntax === 'yaml' && /^starpunk:/im.test(head.source);
}

export function readNoteFile({ head, body }: Document): Post {
  const data = parseData('yaml', head?.source ?? '', true);
  const own = at(data, 'starpunk');
  const [guid, given] = [textAt(own, 'guid'), at(own, 'properties')];
  if (!/^[!-~]{1,200}$/.test(guid) || !isObject(given)) {
    throw new UserError('Its "starpunk" section needs a "guid" and "properties".');
  }
  const time = (name: string): number | undefined => {
    const text = textAt(own, name);
    const parsed = /^\d{4}-.*(Z|[+-]\d\d:\d\d)$/.test(text) ? Date.parse(text) : Number.NaN;
    if (Number.isNaN(parsed) && at(own, name))
      throw new UserError(`"${name}" is not a time such as 2026-03-14T09:30:00Z.`);
    return at(own, name) ? parsed : undefined;
  };
  const entries = Object.entries(given).map(([name, values]): [string, Value[]] => [
    name,
    Array.isArray(values) ? values : [values],
  ]);
  const kind = textAt(own, 'body');
  if (kind || (body.trim() && !Object.hasOwn(given, 'content'))) {
    const text = body.replace(/\n$/, '').replaceAll('\n', textAt(own, 'line-ends') === 'crlf' ? '\r\n' : '\n');
    entries.push(['content', [kind === 'html' ? { html: text } : text]]);
  }
  return {
    type: textAt(own, 'type') || undefined,
    properties: Object.fromEntries(entries),
    slug: textAt(data, 'slug'),
    origin: {
      // With its first key, a note is still recognised when its old platform's export is imported again.
      key: textAt(own, 'import-key') || `starpunk:${guid}`,
      guid,
      createdAt: time('created'),
      updatedAt: time('changed'),
      deletedAt: time('deleted'),
      oldPaths: listAt(own, 'redirects').map((path) => textAt(path)),
    },
    order: Number(textAt(own, 'number')) || 0,
    mentions: listAt(own, 'mentions'),
    isExact: true,
  };
}
