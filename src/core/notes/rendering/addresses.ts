import type { Context } from '../../../base/context.js';
import { escapeHtml } from '../../../base/text.js';
import { MEDIA_TYPES } from '../../media/formats.js';
import { findMediaByUrl, type MediaFile } from '../../media/store.js';
import { SITE, storedUrl } from '../links.js';
import type { Attachment } from '../note.js';
import { followMove } from '../site-addresses.js';

export type Site = Pick<Context, 'db' | 'urls'>;
export type Kind = Attachment['kind'] | 'document';

export interface Located {
  url: string;
  file?: MediaFile;
}

const KINDS: Record<string, Kind> = { image: 'photo', video: 'video', audio: 'audio', application: 'document' };

export function locate({ db, urls }: Site, written: string): Located | undefined {
  const file = findMediaByUrl(db, written);
  const url = file ? `${SITE}/media/${file.name}` : storedUrl(written, urls);
  return url === undefined ? undefined : { url: followMove(db, url), file };
}

export function attribute(name: string, url: string): string {
  return `${name}="${url.startsWith(SITE) ? SITE : ''}${escapeHtml(url)}"`;
}

/** An `href` for any address an author gave, or undefined if it is not one for the web. */
export function href(site: Site, written: string): string | undefined {
  const located = locate(site, written);
  return located && attribute('href', located.url);
}

/** Apps send any file as a `photo`, and Markdown has only images. An MP4 or Ogg file can be a film or only sound. */
export function kindOf({ url, file }: Located, sentAs: Attachment['kind']): Kind {
  const extension = /\.([a-z\d]{3,4})(?:[?#]|$)/i.exec(url.replace(/\?.*/, ''))?.[1]?.toLowerCase();
  const kind = KINDS[(file?.type ?? MEDIA_TYPES[extension ?? ''])?.split('/')[0] ?? ''] ?? sentAs;
  if (file?.type.startsWith('audio/')) return 'audio';
  return sentAs !== 'photo' && (kind === 'video' || kind === 'audio') ? sentAs : kind;
}
