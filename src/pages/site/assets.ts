import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { Urls } from '../../base/http/urls.js';
import { packagePath } from '../../base/package.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { accentCss } from './accent.js';

export interface Asset {
  type: string;
  body: Buffer;
  version: string;
}

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
};

function assetOf(name: string, body: Buffer): Asset {
  return { type: TYPES[extname(name)] ?? 'application/octet-stream', body, version: hash('sha1', body).slice(0, 10) };
}

const shipped = new Map(
  readdirSync(packagePath('static')).map((name) => [name, assetOf(name, readFileSync(packagePath(`static/${name}`)))]),
);

/**
 * A file in static/; `custom.css`, the owner's extra CSS; or `accent-RRGGBB.css`, an accent colour. The last two are
 * files so that the CSP can forbid inline styles.
 */
export function findAsset(name: string, { css }: SiteSettings): Asset | undefined {
  if (name === 'custom.css') return assetOf(name, Buffer.from(css));
  const colour = /^accent-([\da-f]{6})\.css$/.exec(name)?.[1];
  return colour ? assetOf(name, Buffer.from(accentCss(colour))) : shipped.get(name);
}

/** What a page loads after site.css and its own styles. The owner's CSS comes last, and so has the last word. */
export function themeAssets({ theme, accent, css }: SiteSettings): string[] {
  const names = [
    theme !== 'paper' && `theme-${theme}.css`,
    accent && `accent-${accent.slice(1)}.css`,
    css && 'custom.css',
  ];
  return names.filter((name): name is string => Boolean(name));
}

/** Anyone can ask for any of sixteen million accents. Only the site's own is worth keeping. */
export function isWorthCaching(name: string, site: SiteSettings): boolean {
  return shipped.has(name) || themeAssets(site).includes(name);
}

/** The avatar as an icon, or else our star. */
export function iconPath(urls: Urls, site: SiteSettings): string {
  if (!site.avatar) return assetPath(urls, site, 'icon.svg');
  return urls.path(`/favicon.ico?v=${hash('sha1', site.avatar).slice(0, 10)}`);
}

/** An address that changes with the file, so that browsers can keep it for good. */
export function assetPath(urls: Urls, site: SiteSettings, name: string): string {
  return urls.path(`/static/${name}?v=${findAsset(name, site)?.version}`);
}
