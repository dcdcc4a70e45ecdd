import type { Context } from '../../base/context.js';
import { asRefusal } from '../../base/errors.js';
import { perWorker } from '../../base/per-worker.js';
import { DAY_MS } from '../../base/quantities.js';
import { uploadedAvatar } from '../../core/settings/avatar.js';

const BOUNDS = { maxSide: 96, maxBytes: 30_000, square: true, format: 'png' } as const;
const RETRY_MS = DAY_MS;

const underWay = perWorker(() => new Map<string, Promise<Buffer | null>>());

async function makeIcon(context: Context, avatar: string): Promise<Buffer | null> {
  const { db } = context;
  const name = uploadedAvatar(db, avatar);
  const source = name
    ? { name }
    : await (await import('../../base/http/outbound/picture.js')).fetchPicture(context, avatar);
  const { scaledCopy } = await import('../../core/media/scaled-copy.js');
  const copy = source && (await scaledCopy(context, source, BOUNDS).catch((error) => void asRefusal(error)));
  const image = copy?.bytes ?? null;
  const sql = 'INSERT OR REPLACE INTO site_icon (id, avatar, made_at, image) VALUES (1, ?, ?, ?)';
  await db.write(() => db.run(sql, avatar, Date.now(), image));
  return image;
}

/** The avatar as a small square PNG, or null if it cannot be read. It is made once, when it is first asked for. */
export async function avatarIcon(context: Context, avatar: string): Promise<Buffer | null> {
  const sql = 'SELECT image FROM site_icon WHERE avatar = ? AND (image IS NOT NULL OR made_at > ?)';
  const stored = context.db.get<{ image: Buffer | null }>(sql, avatar, Date.now() - RETRY_MS);
  if (stored) return stored.image;
  const making = underWay(context);
  const icon = making.get(avatar) ?? makeIcon(context, avatar).finally(() => making.delete(avatar));
  making.set(avatar, icon);
  return icon;
}
