import type { Db } from '../../base/db/db.js';

export const THEMES = ['paper', 'stream', 'gazette', 'console'] as const;
export type Theme = (typeof THEMES)[number];

export interface MenuItem {
  /** Empty for a section of the site, which is then named in the site's language. */
  label: string;
  /** A route such as `/about`, which follows a change of `BASE_URL`, or an address elsewhere. */
  url: string;
}

/** What the site looks like. The owner edits it in the browser. */
export interface SiteSettings {
  name: string;
  description: string;
  author: string;
  /** A URL, or empty. Show it through `avatarUrl`. */
  avatar: string;
  /** Published with `rel="me"`. */
  links: string[];
  language: string;
  timeZone: string;
  theme: Theme;
  /** `#rrggbb`, or empty for the theme's own. */
  accent: string;
  menu: MenuItem[];
  css: string;
  /** Likes and reposts whose service vouches for the account show without approval. */
  showsReactions: boolean;
  /** The responses to a copy stay when it is deleted at its service, as some servers do to old posts. */
  keepsResponses: boolean;
}

export const DEFAULT_SITE_SETTINGS: Readonly<SiteSettings> = {
  name: 'StarPunk',
  description: '',
  author: '',
  avatar: '',
  links: [],
  language: 'en',
  timeZone: 'UTC',
  theme: 'paper',
  accent: '',
  menu: ['/archive', '/tags', '/search'].map((url) => ({ label: '', url })),
  css: '',
  showsReactions: false,
  keepsResponses: false,
};

export function readSiteSettings(db: Db): SiteSettings {
  const rows = db.all<{ name: string; value: string }>('SELECT name, value FROM site_settings');
  return { ...DEFAULT_SITE_SETTINGS, ...Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value)])) };
}

export function readSetting<Name extends keyof SiteSettings>(db: Db, name: Name): SiteSettings[Name] {
  const row = db.get<{ value: string }>('SELECT value FROM site_settings WHERE name = ?', name);
  return row ? JSON.parse(row.value) : DEFAULT_SITE_SETTINGS[name];
}

export function readTimeZone(db: Db): string {
  return readSetting(db, 'timeZone');
}

export function hasSiteSettings(db: Db): boolean {
  return db.get('SELECT 1 FROM site_settings LIMIT 1') !== undefined;
}

export function storeSiteSettings(db: Db, changes: Partial<SiteSettings>): void {
  for (const [name, value] of Object.entries(changes)) {
    db.run('INSERT OR REPLACE INTO site_settings (name, value) VALUES (?, ?)', name, JSON.stringify(value));
  }
}
