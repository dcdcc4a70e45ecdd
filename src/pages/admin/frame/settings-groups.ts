import type { Config } from '../../../base/config/config.js';

interface SettingsPage {
  route: string;
  label: string;
  /** What is done there, in a few words. */
  about: string;
  isServed?(config: Config): boolean;
}

/** Every page under Settings, in the order of the list there. */
export const SETTINGS_GROUPS: { title: string; pages: SettingsPage[] }[] = [
  {
    title: 'Your site',
    pages: [
      { route: '/admin/site', label: 'Site', about: 'Name, photo, language and time zone' },
      { route: '/admin/appearance', label: 'Appearance', about: 'Theme and colour' },
      { route: '/admin/menu', label: 'Menu', about: 'The links at the top of each page' },
      { route: '/admin/cards', label: 'Cards', about: 'Previews of the pages that you link to' },
    ],
  },
  {
    title: 'Other people',
    pages: [
      { route: '/admin/comments', label: 'Comments', about: 'A form under your notes, for everyone' },
      { route: '/admin/fediverse', label: 'Fediverse', about: 'Be followed from Mastodon and its kin' },
      { route: '/admin/accounts', label: 'Cross-posting', about: 'Copies on your Mastodon and Bluesky accounts' },
      { route: '/admin/hub', label: 'Feed hub', about: 'Have feed readers hear of a note at once' },
    ],
  },
  {
    title: 'You',
    pages: [
      { route: '/admin/notifications', label: 'Notifications', about: 'On your phone, by ntfy or by mail' },
      { route: '/admin/sessions', label: 'Sessions', about: 'Sign in a phone, add a passkey, sign out' },
      { route: '/admin/apps', label: 'Posting from apps', about: 'Micropub apps, and signing in with IndieAuth' },
    ],
  },
  {
    title: 'Your data',
    pages: [
      { route: '/admin/backups', label: 'Backups', about: 'Here, and away from this machine' },
      { route: '/admin/transfer', label: 'Import and export', about: 'Bring old posts in, or take everything out' },
    ],
  },
  {
    title: 'When something is wrong',
    pages: [
      { route: '/admin/doctor', label: 'Set-up check', about: 'Finds what does not work, and says why' },
      { route: '/admin/jobs', label: 'Deliveries', about: 'What was sent to other sites, and what failed' },
      {
        route: '/admin/performance',
        label: 'Performance',
        about: 'Speed and memory',
        isServed: (config) => config.STARPUNK_PERF_DASHBOARD_ENABLED,
      },
    ],
  },
];
