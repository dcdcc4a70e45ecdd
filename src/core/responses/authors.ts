import type { Db } from '../../base/db/db.js';
import { meetPerson } from '../people/meeting.js';
import type { Person, Profile } from '../people/person.js';
import { outdateNotes } from './outdating.js';
import type { Response } from './response.js';
import { changeWhere, setStatusWhere } from './store.js';

const IS_THEIRS = 'account IN (SELECT address FROM person_addresses WHERE person_id = :id)';

/** Trust approves what is waiting from a person. A block rejects all that came from them. */
export function enforceRule(db: Db, { id, rule }: Pick<Person, 'id' | 'rule'>): void {
  if (rule === 'trusted') setStatusWhere(db, 'approved', `+status = 'pending' AND ${IS_THEIRS}`, { id });
  if (rule !== 'blocked') return;
  setStatusWhere(db, 'rejected', IS_THEIRS, { id });
  db.run(`DELETE FROM private_messages WHERE ${IS_THEIRS}`, { id });
}

/** Outdates the pages that show a person. */
export function outdateAuthor(db: Db, id: number): void {
  const sql = `SELECT note_id AS noteId FROM mentions WHERE +status = 'approved' AND ${IS_THEIRS}`;
  outdateNotes(db, db.all(sql, { id }));
}

/** The name is the person's. The handle and the page are those of one `account`. */
function rename(db: Db, { id, name, handle, url }: Person, account: string | null): void {
  const values = { id, name, handle, url, account };
  changeWhere(db, 'author_name = :name', `${IS_THEIRS} AND author_name <> :name`, values);
  const isOutdated = "account = :account AND via <> 'webmention' AND (handle, author_url) <> (:handle, :url)";
  changeWhere(db, 'handle = :handle, author_url = :url', isOutdated, values);
  const message = "json_set(message, '$.authorName', :name, '$.handle', :handle, '$.authorUrl', :url)";
  db.run(`UPDATE private_messages SET message = ${message} WHERE account = :account`, values);
}

/** `meetPerson`, with a new name or rule carried to all that they have sent. Call it inside a write. */
export function meetAuthor(db: Db, profile: Profile): Person {
  const { person, change } = meetPerson(db, profile);
  if (change === 'joined') enforceRule(db, person);
  if (change) outdateAuthor(db, person.id);
  if (change && person.source !== 'page') rename(db, person, person.source === profile.source ? profile.account : null);
  return person;
}

export function profileOf(response: Response, source: Profile['source']): Profile {
  const { account = '', handle = '', authorName: name, authorUrl: url, authorFace: faceUrl = '' } = response;
  return { account, page: response.authorPage, name, handle, url, faceUrl, source };
}

/**
 * A response as it is stored, and its author if anyone vouches for one. It bears the name of their account. Without
 * an account it keeps the name on its page, because several people can sign with the address of one site.
 */
export function attribute(db: Db, found: Response): { response: Response; person?: Person } {
  const { authorFace: _face, authorPage: _page, ...response } = found;
  if (!found.account) return { response };
  const person = meetAuthor(db, profileOf(found, (found.via ?? 'webmention') === 'webmention' ? 'page' : 'service'));
  return { response: person.source === 'page' ? response : { ...response, authorName: person.name }, person };
}
