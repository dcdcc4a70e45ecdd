import type { Config } from '../config.js';

export interface NavItem {
  route: string;
  label: string;
  isCurrent: boolean;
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
  '/admin/sessions': 'Sessions',
  '/admin/jobs': 'Deliveries',
  '/admin/transfer': 'Import and export',
  '/admin/doctor': 'Set-up check',
  '/admin/performance': 'Performance',
};

function items(labels: Record<string, string>, section: string): NavItem[] {
  return Object.entries(labels).map(([route, label]) => ({ route, label, isCurrent: route === section }));
}

/** The menus for the page at `url`. The second one shows under Settings only. */
export function navigation(config: Config, url: string): { main: NavItem[]; more: NavItem[] } {
  const section = /^\/admin(\/[a-z]+)?/.exec(url)?.[0] ?? '';
  if (!(section in UNDER_SETTINGS)) return { main: items(MAIN, section), more: [] };
  const isServed = ({ route }: NavItem): boolean =>
    route !== '/admin/performance' || config.STARPUNK_PERF_DASHBOARD_ENABLED;
  return { main: items(MAIN, '/admin/settings'), more: items(UNDER_SETTINGS, section).filter(isServed) };
}
