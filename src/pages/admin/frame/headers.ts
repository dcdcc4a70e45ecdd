/**
 * Scripts and styles come from our own files only. A preview shows remote photos, as the public page will,
 * and the editor shows a file from the device before it has arrived.
 */
export function adminCsp(formTargets = "'self'"): string {
  return `default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; manifest-src 'self'; img-src * data: blob:; media-src * blob:; form-action ${formTargets}; base-uri 'none'; frame-ancestors 'none'`;
}

export const ADMIN_HEADERS = {
  'Content-Security-Policy': adminCsp(),
  'Referrer-Policy': 'same-origin',
  'X-Robots-Tag': 'noindex',
};
