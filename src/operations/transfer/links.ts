import { escapeHtml, unescapeHtml } from '../../base/text.js';
import { isObject, type Properties, type Value } from '../../core/notes/properties.js';
import { linkTarget } from './text/plain.js';

/** Returns the new address, or undefined to leave the link. `isMedia`: it is shown or played, not only linked to. */
export type Relink = (link: string, isMedia: boolean) => string | undefined;

const MEDIA_PROPERTIES = ['photo', 'video', 'audio', 'featured', 'poster'];
export const MEDIA_FILE = /\.(jpe?g|png|gif|webp|avif|heic|mp4|m4v|mov|webm|mp3|m4a|ogg|opus|wav|flac|pdf)([?#]|$)/i;
const TAG = /<(a|img|audio|video|source)\s[^<>]*>/gi;
const ATTRIBUTE = /(\s(href|src|poster)\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))/gi;
const IMAGE_OR_LINK = /(!\[[^[\]]*)?(\]\( *|^ {0,3}\[(?!\^)[^[\]\n]+\]: *)(<[^<>\n]*>|(?:[^\s()]|\([^\s()]*\))+)/gm;
export const CODE = /^[ \t]*(`{3,}|~{3,})[\s\S]*?(?:^[ \t]*\1|$(?![\s\S]))|`[^`\n]+`/gm;

/** Changes Markdown, but not the code in it. */
export function outsideCode(markdown: string, change: (prose: string) => string): string {
  let result = '';
  let from = 0;
  for (const { 0: code, index } of markdown.matchAll(CODE)) {
    result += change(markdown.slice(from, index)) + code;
    from = index + code.length;
  }
  return result + change(markdown.slice(from));
}

function relinkHtml(html: string, relink: Relink): string {
  return html.replace(TAG, (tag) =>
    tag.replace(ATTRIBUTE, (unchanged, lead: string, name: string, double?: string, single?: string, bare = '') => {
      const link = unescapeHtml(double ?? single ?? bare).trim();
      const url = relink(link, name.toLowerCase() !== 'href' || MEDIA_FILE.test(link));
      return url === undefined ? unchanged : `${lead}"${escapeHtml(url)}"`;
    }),
  );
}

function relinkMarkdown(markdown: string, relink: Relink): string {
  return outsideCode(markdown, (prose) =>
    relinkHtml(prose, relink).replace(IMAGE_OR_LINK, (unchanged, image = '', lead: string, target: string) => {
      const link = target.replace(/^<|>$/g, '');
      const url = relink(link, image !== '' || MEDIA_FILE.test(link));
      return url === undefined ? unchanged : image + lead + linkTarget(url);
    }),
  );
}

function relinkValue(name: string, value: Value, relink: Relink): Value {
  if (name === 'content') {
    if (typeof value === 'string') return relinkMarkdown(value, relink);
    return isObject(value) && typeof value.html === 'string'
      ? { ...value, html: relinkHtml(value.html, relink) }
      : value;
  }
  if (!MEDIA_PROPERTIES.includes(name)) return value;
  if (typeof value === 'string') return relink(value, true) ?? value;
  if (!isObject(value) || typeof value.value !== 'string') return value;
  const poster = typeof value.poster === 'string' && relink(value.poster, true);
  return { ...value, value: relink(value.value, true) ?? value.value, ...(poster && { poster }) };
}

/** The same properties with other addresses in their content and media. */
export function relinked(properties: Properties, relink: Relink): Properties {
  return Object.fromEntries(
    Object.entries(properties).map(([name, values]) => [name, values.map((value) => relinkValue(name, value, relink))]),
  );
}

/** The addresses of what a post shows or plays. */
export function mediaLinks(properties: Properties): string[] {
  const links = new Set<string>();
  relinked(properties, (link, isMedia) => {
    if (isMedia && link && !link.startsWith('data:')) links.add(link);
    return undefined;
  });
  return [...links];
}

/** Pairs each of those addresses with the file that `locate` finds for it. */
export function locateMedia(
  properties: Properties,
  locate: (link: string) => { path: string } | undefined,
): [string, string][] {
  return mediaLinks(properties).flatMap((link): [string, string][] => {
    const file = locate(link);
    return file ? [[link, file.path]] : [];
  });
}
