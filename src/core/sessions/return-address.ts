export const MAX_RETURN_LENGTH = 8000;

/** The admin page or note to go back to after signing in. Anything else, such as another site, gives nothing. */
export function returnRoute(written: string): string {
  const base = 'http://site.invalid';
  if (written.length > MAX_RETURN_LENGTH || !/^\/[a-z]/.test(written)) return '';
  // Parsing resolves dot segments and escapes what a header cannot hold.
  const { pathname, search } = new URL(written, base);
  return /^\/(admin|notes)(\/|$)/.test(pathname) ? pathname + search : '';
}
