export const MAX_RETURN_LENGTH = 8000;

/** The admin page or note to go back to after signing in. Anything else, such as another site, gives nothing. */
export function returnRoute(written: string): string {
  const base = 'http://site.invalid';
  if (written.length > MAX_RETURN_LENGTH || !/^\/[a-z]/.test(written)) return '';
  // Parsing resolves dot segments and escapes what a header cannot hold.
  const { pathname, search } = new URL(written, base);
  return /^\/(admin|notes)(\/|$)/.test(pathname) ? pathname + search : '';
}

/** The same with its fragment, which keeps the owner's place on that page. */
export function returnPlace(written: string): string {
  const route = returnRoute(written);
  return route && route + new URL(written, 'http://site.invalid').hash;
}
