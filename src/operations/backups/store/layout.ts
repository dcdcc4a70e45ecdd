import { createHmac } from 'node:crypto';
import type { Checksum, FolderManifest } from '../folder/catalogue.js';

/**
 * A store has a folder `starpunk-SITE-KEY` for each site and recovery key. In it are `media/`, and a folder
 * `backup-TIME-SENDER` for each backup, with these objects. All but the index are encrypted. The index is written
 * first, so that nobody drops the media that it names, and the manifest last: a backup without one does not count.
 */
export const OBJECTS = {
  index: 'index.json',
  database: 'starpunk.db.age',
  fileList: 'files.txt.age',
  manifest: 'manifest.json.age',
};
export const ALL_SITES = 'starpunk-';
export const STORE_FORMAT = 1;

export interface StoreManifest extends FolderManifest {
  /** The site's `BASE_URL`. */
  address: string;
  /** It is from a copy at another address, which the owner has not made the real site. */
  is_trial?: true;
  file_list: Checksum;
}

/** What a backup's name in the store tells, with no key. */
export interface StoredBackup {
  /** `folder/name` */
  path: string;
  folder: string;
  name: string;
  site: string;
  /** Stands for the site's address, and `sender` for that and its data folder. */
  place: string;
  sender: string;
}

const BACKUP_KEY = /^((starpunk-([\da-f]{12})-[\da-f]{8})\/(backup-\d{8}T\d{9}Z-(([\da-f]{6})[\da-f]{6})))\/[\w.]+$/;
export const MEDIA_KEY = /^starpunk-[\da-f-]+\/media\/[\da-f]{32}\.age$/;

/** The backups, whole or not, to which any of these objects belong. Newest first. */
export function backupsAmong(keys: Iterable<string>): StoredBackup[] {
  const backups = new Map<string, StoredBackup>();
  for (const key of keys) {
    const [, path, folder = '', site = '', name = '', sender = '', place = ''] = BACKUP_KEY.exec(key) ?? [];
    if (path) backups.set(path, { path, folder, name, site, place, sender });
  }
  return [...backups.values()].sort((a, b) => Number(a.name < b.name) - Number(a.name > b.name));
}

export function isFinished({ path }: StoredBackup, objects: Map<string, unknown>): boolean {
  return objects.has(`${path}/${OBJECTS.manifest}`);
}

/** The names under which one installation sends its site. Without the site's secret they say nothing. */
export class Names {
  /** What all of the site's keys begin with. */
  readonly site: string;
  readonly folder: string;
  readonly place: string;
  readonly sender: string;

  constructor(
    private readonly secret: string,
    private readonly recipient: string,
    address: string,
    installation: string,
  ) {
    this.site = `${ALL_SITES}${this.digest('site').slice(0, 12)}-`;
    this.folder = this.site + this.digest(`key ${recipient}`).slice(0, 8);
    this.place = this.digest(`address ${address}`).slice(0, 6);
    this.sender = this.place + this.digest(`installation ${installation}`).slice(0, 6);
  }

  digest(text: string): string {
    return createHmac('sha256', this.secret).update(text).digest('hex');
  }

  /** Within the folder, like the next. */
  backup(localName: string): string {
    return `${localName}-${this.sender}`;
  }

  media(sha256: string): string {
    return `media/${this.digest(`media ${this.recipient} ${sha256}`).slice(0, 32)}.age`;
  }
}
