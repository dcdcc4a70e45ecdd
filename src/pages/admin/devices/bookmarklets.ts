import type { Urls } from '../../../base/http/urls.js';

const QUOTE = 'quote:String(getSelection()).slice(0,500)';

/** What each one takes from the page that the owner is reading, as JavaScript. */
const PARAMETERS = {
  Reply: `'in-reply-to':location.href,${QUOTE}`,
  Like: "'like-of':location.href",
  Bookmark: `'bookmark-of':location.href,name:document.title.slice(0,200),${QUOTE}`,
};

export function bookmarklets(urls: Urls): { label: string; href: string }[] {
  const editor = JSON.stringify(urls.absolute('/admin?'));
  return Object.entries(PARAMETERS).map(([label, parameters]) => ({
    label,
    href: `javascript:${encodeURI(`void(open(${editor}+new URLSearchParams({${parameters}}),'_blank','noopener'))`)}`,
  }));
}
