import { escapeHtml, unescapeHtml } from '../../../base/text.js';
import { rareCodecOf } from '../../media/codecs.js';
import { findMediaByUrl, type MediaFile } from '../../media/store.js';
import { siteWords } from '../../words/words.js';
import { SITE } from '../links.js';
import { attribute, type Kind, type Located, locate, type Site } from './addresses.js';

const LABELS = { video: 'openVideo', audio: 'openAudio', document: 'openFile' } as const;

/** In stored form: the picture that the author gave for a video, or else the video's own poster. */
export function posterOf(site: Site, { file }: Located, given = ''): string | undefined {
  const picture = locate(site, given);
  const name = picture ? picture.file?.screen?.name : file?.poster?.name;
  return name ? `${SITE}/media/${name}` : picture?.url;
}

/** With its size, a video keeps its shape before it loads, and in a browser that can play only its sound. */
function sizeOf(file: MediaFile | undefined): string {
  return file?.width && file.height ? ` width="${file.width}" height="${file.height}"` : '';
}

/** Opened in the browser that cannot show it, the file would be no better off. Saved, any player can. */
function downloadLink({ db }: Site, { url, file }: Located): string {
  const codec = rareCodecOf(file);
  const label = codec && siteWords(db).html('downloadVideo', { codec });
  return label ? `<a class="media-link" ${attribute('href', url)} download>${label}</a>` : '';
}

/** The link stands beside the player: a browser that lacks only the codec shows nothing of what is inside it. */
export function playerOrLink(
  site: Site,
  kind: Exclude<Kind, 'photo'>,
  located: Located,
  { alt, poster, isProperty }: { alt: string; poster?: string; isProperty?: boolean },
): string {
  const label = (kind === 'document' && escapeHtml(alt)) || siteWords(site.db).html(LABELS[kind]);
  const link = `<a class="media-link" ${attribute('href', located.url)}>${label}</a>`;
  if (kind === 'document') return link;
  const source = `${isProperty ? ` class="u-${kind}"` : ''} ${attribute('src', located.url)}`;
  // A browser that finds only sound it can play swaps the player for an audio bar.
  const preload = kind === 'video' && rareCodecOf(located.file) ? 'none' : 'metadata';
  const described = `${source} controls preload="${preload}"${alt && ` title="${escapeHtml(alt)}"`}`;
  if (kind === 'audio') return `<audio${described}></audio>${link}`;
  const looks = sizeOf(located.file) + (poster ? ` ${attribute('poster', poster)}` : '');
  return `<video${described}${looks}></video>${downloadLink(site, located) || link}`;
}

/** Gives a `<video>` that the author wrote, if its file is ours, what they left out. Its URLs are not yet stored. */
export function completeVideos(site: Site, html: string): string {
  let isInLink = false;
  return html.replace(/<a[ >]|<\/a>|<video\b([^>]*)>(.*?)<\/video>/gs, (whole, own?: string, inside = '') => {
    if (own === undefined) isInLink = whole !== '</a>';
    const file = findMediaByUrl(site.db, unescapeHtml(/ src="([^"]*)"/.exec(whole)?.[1] ?? ''));
    if (own === undefined || !file) return whole;
    const size = / (width|height)="/.test(own) ? '' : sizeOf(file);
    const poster = file.poster && !own.includes(' poster="') ? ` poster="/media/${file.poster.name}"` : '';
    const link = isInLink ? '' : downloadLink(site, { url: `/media/${file.name}`, file });
    return `<video${own}${size}${poster}>${inside}</video>${link}`;
  });
}
