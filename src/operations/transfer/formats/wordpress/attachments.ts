import { childText, type Element } from '../../../../protocols/feeds/reading/xml.js';
import type { ArchiveFile } from '../../archive/archive.js';
import type { Reading } from '../../reading.js';
import { itemsWith } from '../../text/first-look.js';
import { metaValues } from './fields.js';

export interface Attachment {
  url: string;
  alt: string;
}

/** A blog's attachments. They are gathered first, because a post may name one from later on or from another file. */
export class Library {
  readonly #byId = new Map<string, Attachment>();
  readonly #byPost = new Map<string, Attachment[]>();

  async addFrom({ encoding }: Reading, file: ArchiveFile): Promise<void> {
    for await (const item of itemsWith(/<wp:attachment_url>/i, file, encoding)) this.#add(item);
  }

  /** The pictures with these ids or, with none given, those that were uploaded to the post. */
  gallery(postId: string, ids: string[]): Attachment[] {
    const all = ids.length > 0 ? ids.flatMap((id) => this.#byId.get(id) ?? []) : (this.#byPost.get(postId) ?? []);
    return all.filter(({ url }) => /\.(jpe?g|png|gif|webp|avif)$/i.test(url));
  }

  #add(item: Element): void {
    const fields = ['wp:post_id', 'wp:post_parent', 'wp:attachment_url'].map((name) => childText(item, name));
    // Copies, so as not to keep the text that they were cut from.
    const [id = '', postId = '', url = '', alt = ''] = structuredClone([
      ...fields,
      ...metaValues(item, '_wp_attachment_image_alt'),
    ]);
    this.#byId.set(id, { url, alt });
    if (!this.#byPost.get(postId)?.push({ url, alt })) this.#byPost.set(postId, [{ url, alt }]);
  }
}
