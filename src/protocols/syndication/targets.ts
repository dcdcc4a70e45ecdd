import type { Db } from '../../base/db/db.js';
import { type Properties, textOf, valuesOf } from '../../core/notes/properties.js';

export const SERVICE_NAMES = { mastodon: 'Mastodon', bluesky: 'Bluesky' };

/** What may be shown of a connected account. */
export interface Target {
  /** The address of its profile. */
  uid: string;
  service: keyof typeof SERVICE_NAMES;
  /** Such as `@ada@example.social`. */
  name: string;
  /** Ticked in the editor for a new note. */
  isDefault: boolean;
  trouble: string;
}

export function listTargets(db: Db): Target[] {
  return db
    .all<Omit<Target, 'isDefault'> & { isDefault: number }>(
      'SELECT uid, service, name, is_default AS isDefault, trouble FROM accounts ORDER BY rowid',
    )
    .map((row) => ({ ...row, isDefault: row.isDefault === 1 }));
}

/** The answer to Micropub's `q=syndicate-to`. */
export function syndicationTargets(db: Db): object[] {
  return listTargets(db).map(({ uid, service, name, isDefault }) => ({
    uid,
    name: `${name} on ${SERVICE_NAMES[service]}`,
    checked: isDefault,
    service: { name: SERVICE_NAMES[service], url: new URL('/', uid).href },
    user: { name, url: uid },
  }));
}

/** The uids that a note names. They need not be connected. */
export function namedTargets(properties: Properties): string[] {
  const uids = valuesOf(properties, 'mp-syndicate-to').map((value) => textOf(value).trim());
  return [...new Set(uids.filter(Boolean))];
}
