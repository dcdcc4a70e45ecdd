import type { Context } from '../context.js';
import type { Link } from '../http/headers.js';
/** The provider links for the head and the Link header of every page. */
export function providerLinks(_context: Context): Link[] {
  return [];
}
