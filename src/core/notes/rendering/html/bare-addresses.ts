import { percentDecode } from '../../../../base/http/urls.js';

const LABEL = '[\\p{L}\\p{N}][\\p{L}\\p{N}\\p{M}-]*';
/** Generic domains in wide use, and any country's. `notes.md` and `run.sh` are files, and `node.js/` is a folder. */
const DOMAINS =
  'com|org|net|edu|gov|info|app|dev|blog|social|xyz|рф|(?!js|ts|rb|go|cs|db|gz|xz|(?:md|py|sh)(?!/))[a-z]{2}';
const HOST = new RegExp(`^(?:www(?:\\.${LABEL}){2,}|(?:${LABEL}\\.)+(?:${DOMAINS}))(?::\\d{2,5})?(?:[/?#]|$)`, 'iu');
const MAIL = new RegExp(`^[\\w.+-]+@(?:${LABEL}\\.)+(?:${DOMAINS})$`, 'iu');

/** A link to `example.org/shop` or `ada@example.org` was meant to go there, though a browser would look for it here. */
export function withScheme(href: string): string {
  // marked has encoded the letters of `münchen.de`.
  if (HOST.test(percentDecode(href))) return `https://${href}`;
  return MAIL.test(href) ? `mailto:${href}` : href;
}
