import type { Context } from '../../../base/context.js';
import { countResponses } from '../../../core/responses/store.js';

export interface NavItem {
  route: string;
  label: string;
  isCurrent: boolean;
  /** How many things wait for the owner there. */
  waiting?: number;
}

const MAIN = {
  '/admin': 'Write',
  '/admin/notes': 'Notes',
  '/admin/media': 'Media',
  '/admin/mentions': 'Mentions',
  '/admin/settings': 'Settings',
};

const UNDER_SETTINGS = {
  '/admin/settings': 'Site',
  '/admin/appearance': 'Appearance',
  '/admin/menu': 'Menu',
  '/admin/cards': 'Cards',
  '/admin/sessions': 'Sessions',
  '/admin/fediverse': 'Fediverse',
  '/admin/accounts': 'Cross-posting',
  '/admin/jobs': 'Deliveries',
  '/admin/transfer': 'Import and export',
  '/admin/backups': 'Backups',
  '/admin/doctor': 'Set-up check',
  '/admin/performance': 'Performance',
};

function items(labels: Record<string, string>, section: string): NavItem[] {
  return Object.entries(labels).map(([route, label]) => ({ route, label, isCurrent: route === section }));
}

/** The menus for the page at `url`. The second one shows under Settings only. */
export function navigation({ config, db }: Context, url: string): { main: NavItem[]; more: NavItem[] } {
  const section = /^\/admin(\/[a-z]+)?/.exec(url)?.[0] ?? '';
  const isUnderSettings = section in UNDER_SETTINGS;
  const main = items(MAIN, isUnderSettings ? '/admin/settings' : section).map((item) =>
    item.route === '/admin/mentions' ? { ...item, waiting: countResponses(db, 'pending') } : item,
  );
  const isServed = ({ route }: NavItem): boolean =>
    (route !== '/admin/performance' || config.STARPUNK_PERF_DASHBOARD_ENABLED) &&
    (route !== '/admin/fediverse' || Boolean(config.FEDIVERSE_USERNAME));
  return { main, more: isUnderSettings ? items(UNDER_SETTINGS, section).filter(isServed) : [] };
}
