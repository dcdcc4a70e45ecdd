import type { Attachment } from '../../../../core/reader/post.js';
import { type Document, idOf, isDocument, listOf, stringOf, typeOf } from '../../vocabulary.js';

const KINDS = new Map<string, Attachment['kind']>([
  ['image', 'photo'],
  ['video', 'video'],
  ['audio', 'audio'],
]);
/** In pixels. A taller rendition of a video is more than a phone needs. */
const ENOUGH_HEIGHT = 720;

function kindOf(file: Document): Attachment['kind'] | undefined {
  return KINDS.get(stringOf(file.mediaType).replace(/\/.*/s, '')) ?? KINDS.get(typeOf(file).toLowerCase());
}

function numberOf(value: unknown): number | undefined {
  return typeof value === 'number' ? value : undefined;
}

function secondsOf(duration: unknown): number | undefined {
  const parts = /^PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(stringOf(duration));
  return parts?.slice(1).reduce((total, part) => total * 60 + Number(part ?? 0), 0);
}

/** An image is an address, or has one. Of several, the last is mostly the largest. */
export function imageOf(value: unknown): string | undefined {
  const image = listOf(value).at(-1);
  return idOf(isDocument(image) ? (image.url ?? image.href) : image) || undefined;
}

/** PeerTube lists a video's renditions among its `url`, and those of a stream in that link's `tag`. */
function renditionOf({ url }: Document): Document | undefined {
  const links = listOf(url).filter(isDocument);
  const playable = [...links, ...links.flatMap(({ tag }) => listOf(tag).filter(isDocument))].filter(
    (link) => /^(image|video|audio)\//.test(stringOf(link.mediaType)) && link.height !== 0,
  );
  const distance = ({ height }: Document): number => Math.abs((numberOf(height) ?? 0) - ENOUGH_HEIGHT);
  return playable.sort((one, other) => distance(one) - distance(other))[0];
}

function attachmentOf(file: Document, alt: string): Attachment {
  const link = renditionOf(file);
  const { width, height } = link?.width ? link : file;
  return {
    kind: (link && kindOf(link)) ?? kindOf(file) ?? 'file',
    url: idOf(link?.href) || idOf(file.url) || idOf(file.href),
    alt,
    posterUrl: imageOf(file.icon),
    width: numberOf(width),
    height: numberOf(height),
    seconds: secondsOf(file.duration),
  };
}

const isPageLink = (file: Document): boolean => typeOf(file) === 'Link' && !kindOf(file);

/** A post's files, itself among them if it is a film or a song, and the page that a forum's post is about. */
export function mediaOf(object: Document): { attachments: Attachment[]; link?: string } {
  const files = listOf(object.attachment).filter(isDocument);
  const attached = files
    .filter((file) => !isPageLink(file))
    .map((file) => attachmentOf(file, stringOf(file.name) || stringOf(file.summary)));
  return {
    attachments: renditionOf(object) ? [attachmentOf(object, ''), ...attached] : attached,
    link: idOf(files.find(isPageLink)?.href) || undefined,
  };
}
