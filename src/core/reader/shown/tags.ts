// The sanitiser writes every tag in one form, so a page can change a stored post's without parsing all of it.
import { escapeHtml, unescapeHtml } from '../../../base/text.js';
import type { Element } from '../../notes/html/tree.js';
import type { Picture } from '../pictures/sizes.js';

export type Tag = Omit<Element, 'children'>;

export function readTag(text: string): Tag {
  const pairs = [...text.matchAll(/ ([\w-]+)(?:="([^"]*)")?/g)].map(([, key, value = '']) => [
    key,
    unescapeHtml(value),
  ]);
  return { name: text.slice(1, text.search(/[ >]/)), attribs: Object.fromEntries(pairs) };
}

export function writeTag(name: string, attribs: Tag['attribs']): string {
  const pairs = Object.entries(attribs).map(([key, value]) => ` ${key}="${escapeHtml(value)}"`);
  return `<${name}${pairs.join('')}>`;
}

/** What an `<img>` shows, or a `<video>` before it plays. */
export function pictureIn({ name, attribs }: Tag): Picture {
  return {
    url: (name === 'img' ? attribs.src : attribs.poster) ?? '',
    size: attribs.class === 'post-emoji' ? 'face' : 'post',
  };
}
