import { isWebUrl } from '../../base/http/urls.js';

/** A longer wait is for a page that is meant to be read, and then reloads or ends a session. */
const MAX_DELAY_SECONDS = 30;

/** Where a `Refresh` header or `<meta>` sends a reader, if to another web page and soon. */
export function refreshTarget(value: string | undefined, url: string): string | undefined {
  const [, delay, written = ''] = /^\s*([\d.]+)\s*[;,\s]\s*(?:url\s*=\s*)?(.+)/is.exec(value ?? '') ?? [];
  const address = /^(["'])(.*?)(?:\1|$)/s.exec(written)?.[2] ?? written;
  if (!(Number(delay) <= MAX_DELAY_SECONDS) || !URL.canParse(address, url)) return undefined;
  const target = new URL(address, url);
  target.hash = '';
  return isWebUrl(target.href) && target.href !== url ? target.href : undefined;
}
