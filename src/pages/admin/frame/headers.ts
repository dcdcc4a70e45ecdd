/** Scripts and styles come from our own files only. A preview shows remote photos, as the public page will. */
export function adminCsp(formTargets = "'self'"): string {
  return `default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; manifest-src 'self'; img-src * data:; media-src *; form-action ${formTargets}; base-uri 'none'; frame-ancestors 'none'`;
}

export const ADMIN_HEADERS = {
  'Content-Security-Policy': adminCsp(),
  'Referrer-Policy': 'same-origin',
  'X-Robots-Tag': 'noindex',
};
