import type { Context } from '../../base/context.js';
import { findNoteByRoute } from '../../core/notes/addresses.js';
import { isSection } from '../../core/settings/sections.js';
import type { MenuItem } from '../../core/settings/store.js';

/**
 * On a site at `/blog/`, people write `/about` or `/blog/about` for one page. This gives the first for both. A section
 * or page that is itself called `/blog` keeps its address.
 */
export function menuAddress(context: Context, url: string): string {
  const { urls } = context;
  if (!urls.basePath || !url.startsWith('/') || isSection(url)) return url;
  const [path = '', fragment = ''] = url.split(/(#.*)/);
  const route = urls.routeOfPath(path);
  return route === path || findNoteByRoute(context, path) ? url : route + fragment;
}

/** A stored menu may have either form. */
export function withMenuAddresses(context: Context, menu: MenuItem[]): MenuItem[] {
  return menu.map((item) => ({ ...item, url: menuAddress(context, item.url) }));
}
