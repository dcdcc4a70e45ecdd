import { textAt } from '../../../../core/notes/json-paths.js';
import type { ValueObject } from '../../../../core/notes/properties.js';
import type { Person } from '../../authors.js';
import type { Tables } from './database.js';

/** What the other tables say about the memos. Maps are by a memo's id, but for `people`. */
export interface Instance {
  people: Map<string, Person>;
  /** Each memo without its text. */
  memos: Map<string, ValueObject>;
  parents: Map<string, string>;
  comments: Map<string, ValueObject[]>;
  references: Map<string, string[]>;
  attachmentTable: string;
  attachments: Map<string, ValueObject[]>;
  pinned: Set<string>;
  /** Its owner had turned public memos off. */
  isClosed: boolean;
}

export const MEMO_FACTS = 'id uid resource_name creator_id created_ts updated_ts row_status visibility pinned';
const ATTACHMENT = 'id uid memo_id filename type reference internal_path external_link';

function append<Item>(map: Map<string, Item[]>, key: string, item: Item): void {
  if (!map.get(key)?.push(item)) map.set(key, [item]);
}

function closesPublic(setting: ValueObject): boolean {
  const [name, value] = [textAt(setting, 'name'), textAt(setting, 'value')];
  return /^disable-?public-?memos$/i.test(name) ? value === 'true' : /"disallowPublicVisib\w+"\s*:\s*true/.test(value);
}

export function readInstance(tables: Tables): Instance {
  const byId = (table: string, columns: string): Map<string, ValueObject> =>
    new Map([...tables.rows(table, columns)].map((row) => [textAt(row, 'id'), row]));
  const attachmentTable = tables.has('attachment') ? 'attachment' : 'resource';
  const instance: Instance = {
    people: new Map(),
    memos: byId('memo', MEMO_FACTS),
    parents: new Map(),
    comments: new Map(),
    references: new Map(),
    attachmentTable,
    attachments: new Map(),
    pinned: new Set(),
    isClosed: [...tables.rows('system_setting', 'name value')].some(closesPublic),
  };
  for (const [id, user] of byId('user', 'id username nickname name')) {
    instance.people.set(id, ['username', 'nickname', 'name'].map((name) => textAt(user, name)).filter(Boolean));
  }
  for (const relation of tables.rows('memo_relation', 'memo_id related_memo_id type')) {
    const [id, related] = [textAt(relation, 'memo_id'), textAt(relation, 'related_memo_id')];
    if (textAt(relation, 'type') === 'COMMENT') instance.parents.set(id, related);
    else append(instance.references, id, related);
  }
  for (const memo of tables.rows('memo', `${MEMO_FACTS} content`)) {
    const parent = instance.parents.get(textAt(memo, 'id'));
    if (parent) append(instance.comments, parent, memo);
  }
  const attachments = byId(attachmentTable, ATTACHMENT);
  // Until 0.16 a table stood between memos and their files, and until 0.24 one held the pins.
  const links = [...tables.rows('memo_resource', 'memo_id resource_id')];
  for (const link of links.length > 0 ? links : attachments.values()) {
    const attachment = attachments.get(textAt(link, 'resource_id') || textAt(link, 'id'));
    if (attachment) append(instance.attachments, textAt(link, 'memo_id'), attachment);
  }
  for (const row of tables.rows('memo_organizer', 'memo_id user_id pinned')) {
    const isOwn = textAt(instance.memos.get(textAt(row, 'memo_id')), 'creator_id') === textAt(row, 'user_id');
    if (isOwn && textAt(row, 'pinned') === '1') instance.pinned.add(textAt(row, 'memo_id'));
  }
  return instance;
}
