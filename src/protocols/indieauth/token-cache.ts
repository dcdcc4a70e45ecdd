import { hash } from 'node:crypto';
import type { Config, Settings } from '../../base/config/config.js';
import { isRecent } from './caching.js';
import { settingsDigest } from './settings.js';
import type { StoredGrant } from './token-store.js';

export function cacheKeyOf(config: Settings, token: string): string {
  return hash('sha256', settingsDigest(config) + token);
}

/** An answer that came after the request did is not a cached one, so it is shared even with the cache off. */
export function isUsable(config: Config, { verifiedAt, expiresAt }: StoredGrant, askedAt: number): boolean {
  const now = Date.now();
  if (expiresAt !== undefined && expiresAt <= now) return false;
  return isRecent(verifiedAt, Math.max(config.TOKEN_CACHE_TTL * 1000, now - askedAt));
}
