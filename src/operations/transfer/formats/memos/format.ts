import { UserError } from '../../../../base/errors.js';
import { isWebUrl } from '../../../../base/http/urls.js';
import { escapeHtml } from '../../../../base/text.js';
import { MAX_FILE_BYTES } from '../../../../core/media/limits.js';
import { at, listAt, textAt } from '../../../../core/notes/json-paths.js';
import type { Value, ValueObject } from '../../../../core/notes/properties.js';
import { renderContentSafely } from '../../../../core/notes/rendering/content.js';
import { FilesByName } from '../../archive/by-name.js';
import type { Person } from '../../authors.js';
import { type Comment, oldPathsOf, propertiesOf } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { parseJson } from '../../text/json.js';
import { escapeInline, linkTarget } from '../../text/plain.js';
import { type Format, findFiles } from '../format.js';
import { type Tables, withTables } from './database.js';
import { type Instance, MEMO_FACTS, readInstance } from './instance.js';

interface Source extends Instance {
  reading: Reading;
  tables: Tables;
  files: FilesByName;
}

function uidOf(memo: Value | undefined): string {
  return textAt(memo, 'uid') || textAt(memo, 'resource_name');
}

function keyOf(memo: Value | undefined): string {
  return `memos:${uidOf(memo) || `${textAt(memo, 'id')}:${textAt(memo, 'created_ts')}`}`;
}

function personOf({ people }: Source, memo: Value | undefined): Person {
  const names = people.get(textAt(memo, 'creator_id')) ?? [];
  return names.length > 0 ? names : [`user ${textAt(memo, 'creator_id')}`];
}

/** A protected memo is for those who are signed in, and an archived one for its author. */
function isPublic({ isClosed }: Source, memo: Value | undefined): boolean {
  return !isClosed && textAt(memo, 'visibility') === 'PUBLIC' && textAt(memo, 'row_status') !== 'ARCHIVED';
}

function dateOf({ reading }: Source, memo: Value, field: string): { time: number; text: string } {
  const text = textAt(memo, field);
  return reading.date(field, /^\d{1,11}$/.test(text) ? new Date(+text * 1000).toISOString() : text, 'UTC');
}

/** Its bytes are in the database, in Memos's folder, or on another server. */
function attachmentOf(source: Source, row: ValueObject): { kind: string; name: string; url: string; path?: string } {
  const { reading, tables, files, attachmentTable } = source;
  const [id, name] = [textAt(row, 'id'), textAt(row, 'filename')];
  const place =
    ['reference', 'external_link', 'internal_path'].map((column) => textAt(row, column)).find(Boolean) ?? '';
  const url = isWebUrl(place)
    ? place
    : linkTarget(`/file/attachments/${textAt(row, 'uid') || id}/${encodeURIComponent(name)}`);
  const bytes = tables.blob(attachmentTable, id, MAX_FILE_BYTES);
  const path = bytes
    ? reading.hold(`attachments/${id}/${encodeURIComponent(name)}`, bytes)
    : files.find(encodeURI(place), 1)?.path;
  return { kind: textAt(row, 'type').replace(/\/.*/s, ''), name, url, path };
}

async function commentsOf(source: Source, memo: ValueObject): Promise<Comment[]> {
  const comments: Comment[] = [];
  for (const comment of source.comments.get(textAt(memo, 'id')) ?? []) {
    const person = personOf(source, comment);
    const isOwn =
      textAt(comment, 'creator_id') === textAt(memo, 'creator_id') || source.reading.authors.isChosen(person);
    if (isOwn || !isPublic(source, comment)) continue;
    const text = textAt(comment, 'content');
    const { html } = await renderContentSafely([text]).catch(() => ({ html: escapeHtml(text) }));
    const date = dateOf(source, comment, 'created_ts').text;
    comments.push({ id: textAt(comment, 'id'), type: 'reply', name: person.at(-1) ?? '', html, date });
  }
  return comments;
}

function locationOf(place: Value | undefined): Value | undefined {
  const fields = {
    name: textAt(place, 'placeholder'),
    latitude: textAt(place, 'latitude'),
    longitude: textAt(place, 'longitude'),
  };
  return fields.name || fields.latitude ? { type: ['h-card'], properties: propertiesOf(fields) } : undefined;
}

async function readMemo(source: Source, memo: ValueObject, place: Place): Promise<Outcome> {
  const [id, uid] = [textAt(memo, 'id'), uidOf(memo)];
  place.post = `memo ${uid || id}`;
  const [date, updated] = [dateOf(source, memo, 'created_ts'), dateOf(source, memo, 'updated_ts')];
  const payload = parseJson(textAt(memo, 'payload') || '{}');
  const parent = source.memos.get(source.parents.get(id) ?? '');
  const attachments = (source.attachments.get(id) ?? []).map((row) => attachmentOf(source, row));
  const ofKind = (wanted: string): string[] => attachments.filter(({ kind }) => kind === wanted).map(({ url }) => url);
  const documents = attachments.filter(({ kind }) => !/^(image|video|audio)$/.test(kind));
  const references = (source.references.get(id) ?? []).map(
    (other) => `/memos/${uidOf(source.memos.get(other)) || other}`,
  );
  const links = [
    ...documents.map(({ name, url }) => `[${escapeInline(name)}](${linkTarget(url)})`),
    ...references
      .filter((path) => !textAt(memo, 'content').includes(path))
      .map((path) => `[${escapeInline(path.slice(1))}](${linkTarget(path)})`),
  ];
  // A picture in the text names its attachment by an address that differs from version to version.
  const inText = attachments.flatMap(({ url, path }): [string, string][] => {
    const written = /\/file\/(?:attachments|resources)\/([^/]+)/.exec(url)?.[1];
    const found =
      textAt(memo, 'content').match(/(?<![^\s("])[^\s("]*\/(?:file\/(?:attachments|resources)|o\/r)\/[^\s)"]+/g) ?? [];
    return path
      ? [url, ...found.filter((link) => link.split('/').includes(written ?? '/'))].map((link) => [link, path])
      : [];
  });
  return {
    properties: propertiesOf({
      content: [textAt(memo, 'content').trimEnd(), ...links].filter(Boolean).join('\n\n'),
      published: date.text,
      updated: updated.time > date.time && updated.text,
      photo: ofKind('image'),
      video: ofKind('video'),
      audio: ofKind('audio'),
      category: listAt(payload, 'tags').map((tag) => textAt(tag)),
      location: locationOf(at(payload, 'location')),
      pinned: (textAt(memo, 'pinned') === '1' || source.pinned.has(id)) && 'true',
      visibility: !(isPublic(source, memo) && (!parent || isPublic(source, parent))) && 'private',
    }),
    origin: {
      key: keyOf(memo),
      oldPaths: oldPathsOf(...['m', 'memos'].map((folder) => `/${folder}/${encodeURIComponent(uid || id)}`)),
    },
    order: date.time,
    files: inText,
    parent: parent && { key: keyOf(parent), url: '', isOwn: false },
    isAside: parent !== undefined && textAt(parent, 'creator_id') !== textAt(memo, 'creator_id'),
    authors: [personOf(source, memo)],
    comments: await commentsOf(source, memo),
  };
}

export const memos: Format = {
  name: 'memos',
  find: async (archive) => {
    const files = await findFiles(archive, /(^|\/)memos[^/]*\.(db|sqlite3?)$/i, /^SQLite format 3\0/);
    return files.filter(({ path }) => !/(^|\/)starpunk\.db$/.test(path));
  },

  async read(reading, files) {
    // Memos keeps a copy from before each upgrade beside its database, and those hold what was deleted or hidden since.
    const file = files.find(({ path }) => /memos_prod\.db$/i.test(path)) ?? files[0];
    if (!file) return undefined;
    if (files.length > 1) reading.report.notice(`Of several databases, ${file.path} was read.`);
    await withTables(reading, file, async (tables) => {
      if (!tables.has('memo')) {
        const hint = tables.has('notes') ? ' If it is a backup of StarPunk, put it back with "starpunk restore".' : '';
        throw new UserError(`This is a database, but not one of Memos.${hint}`);
      }
      const source = { ...readInstance(tables), reading, tables, files: new FilesByName(reading.archive) };
      if (source.isClosed) reading.report.notice('Public memos were turned off, so all come in private.');
      else reading.suggestDrafts('A public memo comes in public, even if nobody else could reach your Memos.');
      for (const memo of tables.rows('memo', `${MEMO_FACTS} content payload`)) {
        await reading.take({ file: file.path }, (place) => readMemo(source, memo, place));
      }
    });
    return undefined;
  },
};
