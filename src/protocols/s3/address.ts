import { unescape as decodeLeniently } from 'node:querystring';
import type { Audience } from '../../base/http/outbound/dispatcher.js';

/** A folder in a bucket, and the key to it. */
export interface Access {
  /** `https://HOST/BUCKET/PREFIX` */
  url: string;
  accessKey: string;
  secretKey: string;
  region?: string;
  audience: Audience;
}

export interface Address {
  origin: string;
  host: string;
  bucket: string;
  /** Empty, or ends in a slash. */
  prefix: string;
}

const REGION_IN_HOST = [
  /^s3[.-](?:dualstack\.)?([a-z\d-]+)\.(?:amazonaws\.com(?:\.cn)?|backblazeb2\.com|wasabisys\.com|scw\.cloud)$/,
  /^s3\.([a-z\d-]+)\.(?:io\.)?cloud\.ovh\.net$/,
  /^([a-z\d-]+)\.(?:digitaloceanspaces|linodeobjects|your-objectstorage)\.com$/,
];

export function addressOf(url: string): Address {
  const { origin, host, pathname } = new URL(url);
  const [bucket = '', ...folders] = pathname.split('/').filter(Boolean);
  return {
    origin,
    host,
    bucket: decodeLeniently(bucket),
    prefix: folders.map((folder) => `${decodeLeniently(folder)}/`).join(''),
  };
}

export function regionOf({ url, region }: Pick<Access, 'url' | 'region'>): string {
  const { hostname } = new URL(url);
  const told = REGION_IN_HOST.map((pattern) => pattern.exec(hostname)?.[1]).find(Boolean);
  return region ?? told ?? (hostname.endsWith('.r2.cloudflarestorage.com') ? 'auto' : 'us-east-1');
}

/** As the signature spells it. Stores disagree about any other spelling, such as a plus for a space. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** With the bucket in the path, which every store accepts. With no `key`, it is the bucket's own address. */
export function urlOf({ origin, bucket, prefix }: Address, key?: string, query: Record<string, string> = {}): string {
  const path = (key === undefined ? bucket : `${bucket}/${prefix}${key}`).split('/').map(encode).join('/');
  const pairs = Object.entries(query).map(([name, value]) => `${name}=${encode(value)}`);
  return `${origin}/${path}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}`;
}
