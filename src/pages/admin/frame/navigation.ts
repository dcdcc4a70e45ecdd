import type { Context } from '../../../base/context.js';
import { countResponses } from '../../../core/responses/store.js';
import { SETTINGS_GROUPS } from './settings-groups.js';

export interface NavItem {
  route: string;
  label: string;
  isCurrent: boolean;
  /** How many things wait for the owner there. */
  waiting?: number;
}

export interface Menus {
  main: NavItem[];
  /** The pages that share the current place. */
  beside: NavItem[];
  /** The page to go up to. */
  up?: { route: string; label: string };
}

const SETTINGS = { route: '/admin/settings', label: 'Settings' };

/** A phone has room for five. `within` are the other sections that belong to a place. */
const PLACES = [
  { route: '/admin', label: 'Write', within: [] },
  { route: '/admin/notes', label: 'Notes', within: ['/admin/media'] },
  { route: '/admin/mentions', label: 'Activity', within: [] },
  { ...SETTINGS, within: SETTINGS_GROUPS.flatMap(({ pages }) => pages.map(({ route }) => route)) },
];

const LIBRARY = [
  { route: '/admin/notes', label: 'Notes' },
  { route: '/admin/media', label: 'Media' },
];

/** The menus for the page at `url`. */
export function navigation({ db }: Context, url: string): Menus {
  const path = url.replace(/\/?(\?.*)?$/s, '');
  const section = /^\/admin(\/[a-z-]+)?/.exec(path)?.[0] ?? '';
  const place = PLACES.find(({ route, within }) => [route, ...within].includes(section));
  const library = LIBRARY.map((item) => ({ ...item, isCurrent: item.route === path }));
  return {
    main: PLACES.map(({ route, label }) => ({
      route,
      label,
      isCurrent: route === place?.route,
      waiting: label === 'Activity' ? countResponses(db, 'pending') : undefined,
    })),
    beside: library.some(({ isCurrent }) => isCurrent) ? library : [],
    up: place?.route === SETTINGS.route && section !== SETTINGS.route ? SETTINGS : undefined,
  };
}
