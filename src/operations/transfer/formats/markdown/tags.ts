import { isWebUrl } from '../../../../base/http/urls.js';
import { escapeHtml } from '../../../../base/text.js';
import { embedAddress } from '../../text/embeds.js';
import { escapeInline, linkTarget } from '../../text/plain.js';
import { unsaidWords } from './tag-words.js';

type Arguments = Map<string, string>;

const PICTURE = /^[^<>]*\.(jpe?g|png|gif|webp|avif|heic|svg)(\?\S*)?$/i;
const PLAYED = /\.(?:(mp4|m4v|mov|webm)|mp3|m4a|ogg|opus|wav|flac)([?#]\S*)?$/i;
const SHOWS_PICTURE = /^(figure|image|img|asset_img|picture|photo)$/i;
/** These take the rest of their arguments, unquoted, as one text. */
const TAKES_WORDS = /^(img|asset_img|asset_link|post_link)$/;

function placed(given: Arguments): string[] {
  return [...given].filter(([name]) => /^\d+$/.test(name)).map(([, value]) => value);
}

function first(given: Arguments, ...names: string[]): string | undefined {
  return names.map((name) => given.get(name)).find(Boolean);
}

function wordsAfter(name: string, given: Arguments, value: string): string {
  const all = placed(given);
  const words = all
    .slice(all.indexOf(value) + 1)
    .filter((word) => !/^(\d+(px|%)?|true|false)$/.test(word) && !PICTURE.test(word));
  return all.includes(value) ? (TAKES_WORDS.test(name) ? words.join(' ') : (words[0] ?? '')) : '';
}

function figure(name: string, given: Arguments, src: string): string {
  const alt = first(given, 'alt', 'alt_text', 'description') ?? wordsAfter(name, given, src);
  const rest = new Map(
    [...given].filter(([key, value]) => /^(caption|title)$/.test(key) || (value !== src && !alt.includes(value))),
  );
  const caption = unsaidWords(rest, '').join(' ');
  const target = first(given, 'link', 'href') ?? '';
  const isLinked = isWebUrl(target) && !PICTURE.test(target);
  if (!caption) {
    const image = `![${escapeInline(alt.replace(/\s+/g, ' '))}](${linkTarget(src)})`;
    return isLinked ? `[${image}](${linkTarget(target)})` : image;
  }
  const image = `<img src="${escapeHtml(src)}" alt="${escapeHtml(alt)}">`;
  // Markdown in HTML needs blank lines around it.
  const words = /\]\(|[`*]|<\/\w+>|<br\b|&#?\w+;|https?:\/\/|\b_\S.*_\b/.test(caption)
    ? `\n\n${caption}\n\n`
    : escapeHtml(caption);
  return `<figure>${isLinked ? `<a href="${escapeHtml(target)}">${image}</a>` : image}<figcaption>${words}</figcaption></figure>`;
}

/** A link to another post's file, which is resolved along with those that were written that way. */
function fileLink(target: string): string {
  const [path = '', fragment] = target.split('#');
  const file =
    !path || /\.(md|markdown|html?|pdf|txt|xml|zip)$/i.test(path) || PICTURE.test(path)
      ? path
      : `${path.replace(/\/$/, '')}.md`;
  return linkTarget(fragment ? `${file}#${fragment}` : file);
}

function link(text: string, target: string): string {
  return text ? `[${escapeInline(text)}](${target})` : `<${target}>`;
}

/** The tags that generators have built in, whatever their syntax. */
export function knownTag(name: string, given: Arguments): string | undefined {
  const target = first(given, 'path', '0') ?? '';
  const values = [...given.values()];
  if (/^toc(\.html)?$/.test(name === 'include' ? target : name)) return '';
  if (/^(rel)?ref$/.test(name)) return fileLink(target);
  if (/^(post_url|post_path|link)$/.test(name) && given.size === 1) return fileLink(`/${target.replace(/^\//, '')}`);
  if (name === 'post_link') return link(wordsAfter(name, given, target) || target, fileLink(`/${target}`));
  if (name === 'asset_path') return linkTarget(target);
  if (name === 'asset_link') return link(wordsAfter(name, given, target) || target, linkTarget(target));
  if (name === 'get_url') return linkTarget(/^(@|\/|https?:)/.test(target) ? target : `/${target}`);
  const src = SHOWS_PICTURE.test(name)
    ? (first(given, 'src', 'path') ?? values.find((value) => PICTURE.test(value) || isWebUrl(value)))
    : undefined;
  if (src) return figure(name, given, src);
  // Jekyll sites keep their embeds in files such as `youtube.html`.
  const address = embedAddress(name === 'include' ? target.replace(/^.*\/|(player)?\.\w+$/gi, '') : name, given);
  return address && link('', address);
}

/** A site's own tag cannot be run, but one that names a picture, a recording or an address most likely shows it. */
export function guessedTag(name: string, given: Arguments): string | undefined {
  const values = [...given]
    .filter(([key]) => !/^(poster|thumb(nail)?|icon|alt|caption|title)$/.test(key))
    .map(([, value]) => value);
  const played = values.find((value) => PLAYED.test(value));
  if (played) {
    const element = PLAYED.exec(played)?.[1] ? 'video' : 'audio';
    const caption = first(given, 'caption', 'title');
    return `<${element} src="${escapeHtml(played)}" controls></${element}>${caption ? ` ${escapeInline(caption)}` : ''}`;
  }
  const pictures = [...new Set(values.filter((value) => PICTURE.test(value)))];
  if (pictures.length > 0) return pictures.map((src) => figure(name, given, src)).join(' ');
  const url = values.find(isWebUrl);
  const words = placed(given).filter((value) => value !== url && !/\.(html|njk|liquid)$|^\d+$|^fa-/.test(value));
  return url && link(first(given, 'title', 'text', 'name') ?? words.join(' '), linkTarget(url));
}
