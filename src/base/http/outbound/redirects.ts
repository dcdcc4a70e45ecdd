import type { IncomingHttpHeaders } from 'node:http';

/** A header arrives as one character for each byte, and some servers write addresses in raw UTF-8. */
export function escapeRawBytes(header: string): string {
  return header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

function withoutSpelling(url: string): string {
  return url.replace(/^https?:\/\/(www\.)?|\/?([?#].*)?$/gs, '');
}

/**
 * Where a request has to be repeated, if anywhere. A 302 or 303 after a POST leads to a page about the result, unless
 * the 302 only adds https, `www.` or a slash.
 */
export function redirectOf(
  { method, url }: { method: string; url: string },
  status: number,
  headers: IncomingHttpHeaders,
): string | undefined {
  const [written] = [headers.location].flat();
  if (![301, 302, 303, 307, 308].includes(status) || written === undefined) return undefined;
  const location = escapeRawBytes(written);
  const next = URL.canParse(location, url) ? new URL(location, url).href : location;
  if (method === 'GET' || (status !== 302 && status !== 303)) return next;
  const page = (address: string): string => address.replace(/[?#].*/s, '');
  const isRespelt = page(next) !== page(url) && withoutSpelling(next) === withoutSpelling(url);
  return status === 302 && isRespelt ? next : undefined;
}

/** Whether a form was taken: with any 2xx, or with a redirect to a page that says thank you. */
export function isAccepted({ status }: { status: number }): boolean {
  return (status >= 200 && status < 300) || status === 302 || status === 303;
}
