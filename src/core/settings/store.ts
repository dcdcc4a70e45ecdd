import type { Db } from '../../base/db/db.js';

/** What the site looks like. The owner edits it in the browser. */
export interface SiteSettings {
  name: string;
  description: string;
  author: string;
  /** A URL, or empty. */
  avatar: string;
  /** Published with `rel="me"`. */
  links: string[];
  language: string;
  timeZone: string;
  css: string;
  /** Likes and reposts whose service vouches for the account show without approval. */
  showsReactions: boolean;
}

export const DEFAULT_SITE_SETTINGS: Readonly<SiteSettings> = {
  name: 'StarPunk',
  description: '',
  author: '',
  avatar: '',
  links: [],
  language: 'en',
  timeZone: 'UTC',
  css: '',
  showsReactions: false,
};

export function readSiteSettings(db: Db): SiteSettings {
  const rows = db.all<{ name: string; value: string }>('SELECT name, value FROM site_settings');
  return { ...DEFAULT_SITE_SETTINGS, ...Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value)])) };
}

export function readTimeZone(db: Db): string {
  const row = db.get<{ value: string }>("SELECT value FROM site_settings WHERE name = 'timeZone'");
  return row ? JSON.parse(row.value) : DEFAULT_SITE_SETTINGS.timeZone;
}

export function hasSiteSettings(db: Db): boolean {
  return db.get('SELECT 1 FROM site_settings LIMIT 1') !== undefined;
}

export function storeSiteSettings(db: Db, changes: Partial<SiteSettings>): void {
  for (const [name, value] of Object.entries(changes)) {
    db.run('INSERT OR REPLACE INTO site_settings (name, value) VALUES (?, ?)', name, JSON.stringify(value));
  }
}
