import { generateKeyPair } from 'node:crypto';
import { promisify } from 'node:util';
import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { outdateRoute } from '../../../base/db/generation.js';
import { counted } from '../../../base/quantities.js';
import { fediverseHandle } from '../../../core/settings/fediverse.js';
import { actorUrl, ROUTES } from '../addresses.js';
import { countFollowers } from './followers.js';

type Site = Pick<Context, 'config' | 'db' | 'urls'>;

export interface Identity {
  createdAt: number;
  /** What the followers know the site as. */
  knownActor: string;
  knownHandle: string;
  /** A hash of the actor as they last heard of it, and when that was. */
  profile: string;
  profileAt: number;
  /** Accounts whose followers may move here. */
  aliases: string[];
  movedTo: string | null;
  publicKey: string;
  privateKey: string;
}

export function findIdentity(db: Db): Identity | undefined {
  const row = db.get<Omit<Identity, 'aliases'> & { aliases: string }>(
    `SELECT created_at AS createdAt, known_actor AS knownActor, known_handle AS knownHandle, profile,
       profile_at AS profileAt, aliases,
       moved_to AS movedTo, public_key AS publicKey, private_key AS privateKey FROM fediverse_identity`,
  );
  return row && { ...row, aliases: JSON.parse(row.aliases) };
}

export function readIdentity(db: Db): Identity {
  const identity = findIdentity(db);
  if (!identity) throw new Error('The site has no fediverse key yet');
  return identity;
}

/** Makes the key, once. Of workers that start together, the first to write wins. */
export async function createIdentity({ db, urls }: Site, handle: string): Promise<void> {
  if (findIdentity(db)) return;
  const keys = await promisify(generateKeyPair)('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
  const sql = `INSERT OR IGNORE INTO fediverse_identity (id, created_at, known_actor, known_handle, public_key, private_key)
    VALUES (1, :now, :actor, :handle, :publicKey, :privateKey)`;
  await db.write(() => db.run(sql, { ...keys, now: Date.now(), actor: actorUrl(urls), handle }));
}

export function updateIdentity(db: Db, changes: Partial<Omit<Identity, 'createdAt' | `${string}Key`>>): void {
  const identity = { ...readIdentity(db), ...changes };
  db.run(
    `UPDATE fediverse_identity SET known_actor = :knownActor, known_handle = :knownHandle, profile = :profile,
       profile_at = :profileAt, aliases = :aliases, moved_to = :movedTo`,
    { ...identity, aliases: JSON.stringify(identity.aliases) },
  );
  outdateRoute(db, ROUTES.actor);
}

export function isRenamed(site: Site, { knownActor, knownHandle }: Identity): boolean {
  return knownActor !== actorUrl(site.urls) || knownHandle !== fediverseHandle(site);
}

/** From now on the site is known by its present address and handle. */
export function acceptRenaming(site: Site): void {
  updateIdentity(site.db, { knownActor: actorUrl(site.urls), knownHandle: fediverseHandle(site) });
}

/** Other servers remember an account for good, so they do not follow it to a new address or name. */
export function renamingWarning(site: Site): string | undefined {
  const identity = findIdentity(site.db);
  const followers = countFollowers(site.db);
  if (!identity || followers === 0 || !isRenamed(site, identity)) return undefined;
  const [then, now] = [
    `${identity.knownHandle} (${identity.knownActor})`,
    `${fediverseHandle(site)} (${actorUrl(site.urls)})`,
  ];
  return (
    `This site has ${counted(followers, 'follower')} as ${then}, but it is now ${now}. ` +
    'Their servers may refuse its notes. Put BASE_URL and the handle back as they were.'
  );
}
