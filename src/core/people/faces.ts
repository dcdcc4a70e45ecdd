import { randomBytes } from 'node:crypto';
import type { Db } from '../../base/db/db.js';
import { enqueue } from '../../base/jobs/store.js';
import { DAY_MS } from '../../base/quantities.js';
import type { Person } from './person.js';

declare module '../../base/jobs/job.js' {
  interface Payloads {
    'fetch-face': { account: string; url: string };
  }
}

/** Beyond this the oldest go. One that is shown again is fetched again. */
export const MAX_FACES = 10_000;
/** How soon a picture that could not be had is asked for again. */
const RETRY_MS = DAY_MS;

export interface Face extends Pick<Person, 'id' | 'name' | 'source' | 'faceUrl'> {
  /** The name of our copy. It can be of the picture that they had before. */
  copy: string | null;
  isWanted: 0 | 1;
}

export function faceRoute(name: string): string {
  return `/media/faces/${name}`;
}

/** Undefined for someone who is not known, or has no picture. */
export function findFace(db: Db, account: string): Face | undefined {
  const sql = `SELECT id, people.name, people.source, face_url AS faceUrl, faces.name AS copy,
      faces.source IS NOT face_url OR (faces.name IS NULL AND asked_at < :longAgo) AS isWanted
    FROM people LEFT JOIN faces ON person_id = id
    WHERE id = (SELECT person_id FROM person_addresses WHERE address = :account) AND face_url <> ''`;
  return db.get(sql, { account, longAgo: Date.now() - RETRY_MS });
}

/** Has a person's picture fetched, unless we have it or have just asked. Call it inside a write. */
export function wantFace(db: Db, account: string): void {
  const face = findFace(db, account);
  if (!face?.isWanted) return;
  const { id, faceUrl: url } = face;
  db.run(
    `INSERT INTO faces (person_id, source, asked_at) VALUES (:id, :url, :now)
     ON CONFLICT DO UPDATE SET source = :url, asked_at = :now`,
    { id, url, now: Date.now() },
  );
  const oldest = `SELECT person_id FROM faces ORDER BY asked_at DESC LIMIT -1 OFFSET ${MAX_FACES}`;
  db.run(`DELETE FROM faces WHERE person_id IN (${oldest})`);
  enqueue(db, { kind: 'fetch-face', key: account, peer: new URL(url).host, payload: { account, url } });
}

/** The name is random, so that nobody can ask whether the site has the face of someone who wrote in private. */
export function storeFace(db: Db, personId: number, source: string, picture: Buffer | undefined): void {
  const name = picture ? `${randomBytes(12).toString('base64url')}.jpg` : null;
  const sql = 'UPDATE faces SET name = ?, picture = ? WHERE person_id = ? AND source = ?';
  db.run(sql, name, picture ?? null, personId, source);
}

export function findFacePicture(db: Db, name: string): Buffer | undefined {
  return db.get<{ picture: Buffer }>('SELECT picture FROM faces WHERE name = ?', name)?.picture;
}
