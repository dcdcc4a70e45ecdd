import { generateKeyPairSync } from 'node:crypto';
import type { Db } from '../../../base/db/db.js';

/** On the curve P-256, in base64url. */
interface PushKeys {
  publicKey: string;
  privateKey: string;
}

function newKeys(): PushKeys {
  const {
    x = '',
    y = '',
    d = '',
  } = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ format: 'jwk' });
  const point = Buffer.concat([Buffer.of(4), Buffer.from(x, 'base64url'), Buffer.from(y, 'base64url')]);
  return { publicKey: point.toString('base64url'), privateKey: d };
}

/** Made when the first device asks. Every subscription is bound to them, so they never change. */
export async function pushKeys(db: Db): Promise<PushKeys> {
  const stored = db.get<PushKeys>('SELECT public_key AS publicKey, private_key AS privateKey FROM push_keys');
  if (stored) return stored;
  await db.write(() => db.run('INSERT OR IGNORE INTO push_keys VALUES (1, :publicKey, :privateKey)', newKeys()));
  return pushKeys(db);
}
