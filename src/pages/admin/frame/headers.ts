/** The editor shows a file from the device before it has arrived. */
const OWN_MEDIA = "img-src 'self' data: blob:; media-src 'self' blob:";

function policy(media: string, formTargets = "'self'"): string {
  return `default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; manifest-src 'self'; ${media}; form-action ${formTargets}; base-uri 'none'; frame-ancestors 'none'`;
}

/** Everything comes from our own files. */
export function adminCsp(formTargets?: string): string {
  return policy(OWN_MEDIA, formTargets);
}

export const ADMIN_HEADERS = {
  'Content-Security-Policy': adminCsp(),
  'Referrer-Policy': 'same-origin',
  'X-DNS-Prefetch-Control': 'off',
  'X-Robots-Tag': 'noindex',
};

/** For a page that shows what the owner linked by its address, as the public site will. */
export const LINKED_MEDIA_HEADERS = { 'Content-Security-Policy': policy('img-src * data: blob:; media-src * blob:') };

/** Other people's pictures come through us. Only a player, on a tap, goes to its host. */
const READING_HEADERS = { ...ADMIN_HEADERS, 'Content-Security-Policy': policy("img-src 'self'; media-src *") };

export function headersOfRoute(pattern = ''): Record<string, string> {
  return /^\/admin\/(reader|following)(\/|$)/.test(pattern) ? READING_HEADERS : ADMIN_HEADERS;
}
