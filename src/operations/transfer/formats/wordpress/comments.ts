import type { ResponseType } from '../../../../core/responses/response.js';
import type { Comment } from '../../post.js';
import type { Reading } from '../../reading.js';
import { decodeEntities } from '../../text/plain.js';
import { childText, type Element } from '../../text/xml.js';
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

/** The login of each user's id, from the part of an export that comes before its items. */
export function usersIn(xml: string): [string, string][] {
  const users = xml.matchAll(/<wp:author_id>(\d+)<\/wp:author_id>\s*<wp:author_login>(?:<!\[CDATA\[)?([^<\]]+)/g);
  return [...users].map(([, id = '', login = '']) => [id, login]);
}

/** The comments that readers could see. E-mail and IP addresses are never read. */
export function commentsOf(reading: Reading, item: Element, postDate: string, logins: Map<string, string>): Comment[] {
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
        isOwn: logins.get(field('user_id')) === childText(item, 'dc:creator'),
      };
    });
}
