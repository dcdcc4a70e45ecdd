import type { ResponseType } from '../../../../core/responses/response.js';
import { decodeEntities } from '../../../../protocols/feeds/reading/plain.js';
import { childText, type Element } from '../../../../protocols/feeds/reading/xml.js';
import type { Comment } from '../../post.js';
import type { Reading } from '../../reading.js';
import { postHtml } from './html.js';

/** WordPress's own, and those of its Webmention plug-in. Others, such as a shop's order notes, were never shown. */
const TYPES = new Map<string, ResponseType>([
  ['', 'reply'],
  ['comment', 'reply'],
  ['pingback', 'mention'],
  ['trackback', 'mention'],
  ['webmention', 'mention'],
  ['mention', 'mention'],
  ['like', 'like'],
  ['repost', 'repost'],
  ['bookmark', 'bookmark'],
]);

export interface User {
  login: string;
  /** WordPress.com leaves it out. */
  id: string;
  name: string;
}

/** From the part of an export that comes before its items. */
export function usersIn(xml: string): User[] {
  return xml
    .split('<wp:author>')
    .slice(1)
    .map((user) => {
      const field = (name: string): string =>
        new RegExp(`<wp:author_${name}>(?:<!\\[CDATA\\[)?([^<\\]]*)`).exec(user)?.[1] ?? '';
      return { login: field('login'), id: field('id'), name: field('display_name') };
    });
}

/** Anyone can type the author's name, so it counts only from someone who was signed in. */
function isBy(author: User | undefined, userId: string, name: string): boolean {
  if (!author || !Number(userId)) return false;
  return author.id ? author.id === userId : [author.login, author.name].includes(name);
}

/** The comments that readers could see. E-mail and IP addresses are never read. */
export function commentsOf(reading: Reading, item: Element, postDate: string, users: User[]): Comment[] {
  const author = users.find(({ login }) => login === childText(item, 'dc:creator'));
  return item.children
    .filter(({ name }) => name === 'wp:comment')
    .flatMap((comment, index) => {
      const field = (name: string): string => childText(comment, `wp:comment_${name}`);
      const type = TYPES.get(field('type').toLowerCase());
      if (field('approved') !== '1' || !type) {
        reading.report.tally(
          'Comments that readers could not see were left out',
          type ? 'not approved' : field('type'),
        );
        return [];
      }
      const written = [field('date_gmt'), field('date')].find((text) =>
        /^[12]\d{3}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(text),
      );
      return {
        id: field('id') || `n${index}`,
        type,
        name: decodeEntities(field('author')),
        homepage: field('author_url'),
        url: /^(ping|track)back$/i.test(field('type')) ? field('author_url') : undefined,
        html: postHtml(field('content'), () => []),
        date: written ? `${written}Z` : postDate,
        parent: field('parent'),
        isOwn: isBy(author, field('user_id'), field('author')),
      };
    });
}
