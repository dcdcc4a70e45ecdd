import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, extname } from 'node:path';
import { onFirstUse } from '../../base/http/serving/lazy.js';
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

/** Without comments and layout. It looks only at the ends of lines, so no string in a style sheet is touched. */
function compact(css: string): string {
  return css
    .replace(/^ *\/\*.*?\*\/$/gms, '')
    .replace(/^ +([\w-]+): /gm, '$1:')
    .replace(/ ?([{};,])\n\s*/g, '$1');
}

/** Without its web font, which only has a second style of script capitals. */
function temmlCss(): string {
  const css = readFileSync(createRequire(import.meta.url).resolve('temml/dist/Temml-Local.css'), 'utf8');
  return css.replace(/\/\*.*?\*\/|@font-face \{.*?\}|font-family: ["']?Temml["']?;/gs, '');
}

function read(path: string): Buffer {
  return readFileSync(packagePath(path));
}

/** A style sheet is served together with what it builds on: one file compresses better than two. */
function baseOf(name: string): Buffer | string {
  if (name.startsWith('theme-')) return read('static/site/site.css');
  if (name === 'mentions.css') return read('static/site/faces.css');
  return name === 'formulas.css' ? temmlCss() : '';
}

function readShipped(path: string): Buffer {
  return extname(path) === '.css' ? Buffer.from(compact(`${baseOf(basename(path))}${read(path)}`)) : read(path);
}

function filesIn(folder: string): string[] {
  return readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' }).map((path) => `${folder}/${path}`);
}

/** By name alone: folders are no part of an address. */
const shipped = new Map(
  [...filesIn('static'), ...filesIn('dist/browser')]
    .filter((path) => extname(path) in TYPES)
    .map((path) => [basename(path), onFirstUse(() => assetOf(path, readShipped(path)))]),
);

/**
 * A file in static/; a script built from src/browser/; `custom.css`, the owner's extra CSS; or `accent-RRGGBB.css`, an
 * accent colour. The last two are files so that the CSP can forbid inline styles.
 */
export function findAsset(name: string, { css }: SiteSettings): Asset | undefined {
  if (name === 'custom.css') return assetOf(name, Buffer.from(css));
  const colour = /^accent-([\da-f]{6})\.css$/.exec(name)?.[1];
  return colour ? assetOf(name, Buffer.from(accentCss(colour))) : shipped.get(name)?.();
}

/** All the style sheets of a page, given those that only it needs. The owner's CSS has the last word. */
export function stylesheets({ theme, accent, css }: SiteSettings, own: string[] = []): string[] {
  const base = theme === 'paper' ? 'site.css' : `theme-${theme}.css`;
  return [base, ...own, accent && `accent-${accent.slice(1)}.css`, css && 'custom.css'].filter(Boolean);
}

/** Anyone can ask for any of sixteen million accents. Only the site's own is worth keeping. */
export function isWorthCaching(name: string, site: SiteSettings): boolean {
  return shipped.has(name) || stylesheets(site).includes(name);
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
