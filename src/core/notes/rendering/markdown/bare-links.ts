import type { MarkedExtension } from 'marked';
import { escapeHtml, HOST_NAME, UNSPACED } from '../../../../base/text.js';
import { searchLine, textBefore } from './nearby-text.js';

/** It ends at a space, an emoji, or punctuation that only prose has. */
const WEB_ADDRESS =
  /^(?:https?:\/\/|www\.)[\p{L}\p{N}[](?:(?![。、，．！？；：（）［］｛｝「」『』【】〈〉《》〔〕～＃“”„«»‹›…—،؛؟۔।॥]|\p{Emoji_Presentation})[^\s<>"`])*/iu;
/**
 * Where prose with no spaces goes on after an address: `/x很好`. A part of the address that begins in such a script,
 * as `/東京2020` does, is not cut, and neither is the name of a file or host.
 */
const PROSE_GOES_ON = new RegExp(
  `(?=[${UNSPACED}])(?<=(?://|[/=#&][^/=#&${UNSPACED}]*[a-z\\d.,;!?)]|^www\\.[\\w.-]*))(?=\\p{L})[${UNSPACED}](?![${UNSPACED}]*\\.[a-z]{2})` +
    // A Japanese particle begins no name.
    '|(?<=/)(?:を|(?:[にではがのとへ]|から)[\\p{sc=Han}\\p{sc=Katakana}])',
  'iu',
);
const HOST = `${HOST_NAME}(?![\\w@-]|\\.[a-z\\d])`;
/** Not `git@host:path` or `user@host/path`. */
const MAIL_ADDRESS = new RegExp(`^(mailto:|xmpp:)?[a-z\\d](?:[\\w.+'-]{0,62}[\\w+-])?@${HOST}(?![:/][\\w~/])`, 'iu');
const FILE_NAME = /\.(png|jpe?g|gif|webp|avif|svg|pdf|js|css|json|service)$/i;
const HANDLE = new RegExp(
  `^@(\\w(?:[\\w.-]{0,98}\\w)?)@((?:${HOST}|localhost\\b|\\d+(?:\\.\\d+){3}\\b)(?::\\d{2,5}\\b)?)`,
  'iu',
);
/** What stands before is part of the same name, or makes it a handle, a community or a path. */
const ENDS_IN_NAME = new RegExp(
  `(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}][.+'-]?|[_@/\\\\]|(?<![\\p{L}\\p{N}])!)$`,
  'u',
);
const OPENERS: Record<string, string> = { ')': '(', ']': '[', '}': '{' };

/** Punctuation at the end belongs to the sentence, and so does a bracket that the address did not open. */
function webAddressAt(source: string): string | undefined {
  let address = WEB_ADDRESS.exec(source)?.[0];
  if (!address) return undefined;
  const cut = /[^ -~]/.test(address) ? address.search(PROSE_GOES_ON) : -1;
  const open: string[] = [];
  for (const { 0: mark, index } of address.slice(0, cut < 0 ? undefined : cut).matchAll(/[()[\]{}]|$/g)) {
    if (mark && !OPENERS[mark]) open.push(mark);
    else if (!mark || open.pop() !== OPENERS[mark]) {
      address = address.slice(0, index);
      break;
    }
  }
  address = address.replace(/\[\^.*/, '').replace(/(?:&#?\w+;|[?!.,:;*_'’~([{\\])+$/, '');
  return WEB_ADDRESS.test(address) ? address : undefined;
}

function linkAt(source: string, before: string): { raw: string; href: string; isHandle?: true } | undefined {
  const web = webAddressAt(source);
  if (web)
    return /[a-z\d@]$/i.test(before) && /^w/i.test(web)
      ? undefined
      : { raw: web, href: web.replace(/^(?=w)/i, 'http://') };
  const handle = HANDLE.exec(source);
  const mail = MAIL_ADDRESS.exec(source);
  if ((!handle && !mail) || ENDS_IN_NAME.test(before)) return undefined;
  // Nearly every server of the fediverse has a profile, or a redirect to it, at this address.
  if (handle) return { raw: handle[0], href: `https://${handle[2]?.toLowerCase()}/@${handle[1]}`, isHandle: true };
  return mail && !FILE_NAME.test(mail[0]) ? { raw: mail[0], href: (mail[1] ? '' : 'mailto:') + mail[0] } : undefined;
}

/** Links web addresses, mail addresses and `@name@host`, in place of GFM's rules. */
export const bareLinks: MarkedExtension = {
  tokenizer: {
    url: () => undefined,
    // `<std::vector>` is no address.
    autolink: (source) => (/^<(?!(https?|mailto|tel|geo|xmpp|gemini):)[^\s@>]*:/i.test(source) ? undefined : false),
  },
  extensions: [
    {
      name: 'bareLink',
      level: 'inline',
      // marked's own rule for text already stops before the others.
      start: (source) => searchLine(source, ['@', 'ww.'], /@[\w.-]{1,100}@|www\./i),
      tokenizer(source, tokens) {
        const link = this.lexer.state.inLink ? undefined : linkAt(source, textBefore(tokens));
        return link && { type: 'bareLink', ...link };
      },
      renderer: ({ raw, href, isHandle }) =>
        `<a${isHandle ? ' class="mention"' : ''} href="${escapeHtml(href)}">${escapeHtml(raw)}</a>`,
    },
  ],
};
