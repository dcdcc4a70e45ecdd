import type { Urls } from '../../../base/http/urls.js';

const QUOTE = 'quote:String(getSelection()).slice(0,500)';

/** The page that each one opens, and what it takes from the one that the owner is reading, as JavaScript. */
const BOOKMARKLETS = [
  { label: 'Reply', route: '/admin', parameters: `'in-reply-to':location.href,${QUOTE}` },
  { label: 'Like', route: '/admin', parameters: "'like-of':location.href" },
  {
    label: 'Bookmark',
    route: '/admin',
    parameters: `'bookmark-of':location.href,name:document.title.slice(0,200),${QUOTE}`,
  },
  { label: 'Follow', route: '/admin/following', parameters: 'add:location.href' },
];

export function bookmarklets(urls: Urls): { label: string; href: string }[] {
  return BOOKMARKLETS.map(({ label, route, parameters }) => {
    const page = JSON.stringify(urls.absolute(`${route}?`));
    const script = `void(open(${page}+new URLSearchParams({${parameters}}),'_blank','noopener'))`;
    return { label, href: `javascript:${encodeURI(script)}` };
  });
}
