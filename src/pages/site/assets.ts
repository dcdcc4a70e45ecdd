import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { Urls } from '../../base/http/urls.js';
import { packagePath } from '../../base/package.js';
import type { SiteSettings } from '../../core/settings/store.js';

export interface Asset {
  type: string;
  body: Buffer;
  version: string;
}

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

function assetOf(name: string, body: Buffer): Asset {
  return { type: TYPES[extname(name)] ?? 'application/octet-stream', body, version: hash('sha1', body).slice(0, 10) };
}

const shipped = new Map(
  readdirSync(packagePath('static')).map((name) => [name, assetOf(name, readFileSync(packagePath(`static/${name}`)))]),
);

/** A file in static/, or `custom.css`: the owner's extra CSS, which is a file so that the CSP can forbid inline styles. */
export function findAsset(name: string, { css }: SiteSettings): Asset | undefined {
  return name === 'custom.css' ? assetOf(name, Buffer.from(css)) : shipped.get(name);
}

/** An address that changes with the file, so that browsers can keep it for good. */
export function assetPath(urls: Urls, site: SiteSettings, name: string): string {
  return urls.path(`/static/${name}?v=${findAsset(name, site)?.version}`);
}
