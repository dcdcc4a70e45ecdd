import { emailAddress, notifyUrl, smtpUrl } from './notification-types.js';
import * as type from './types.js';

export interface Setting<T> {
  type: type.SettingType<T>;
  help: string;
  fallback?: string;
  /** The default, described for people, where it depends on other settings. */
  derived?: string;
  secret?: boolean;
}

const YEARS_10 = 315_360_000;

export const SETTINGS = {
  BASE_URL: { type: type.siteUrl, derived: 'http://localhost:$PORT', help: 'The public address. It may have a path.' },
  HOST: { type: type.host, fallback: '127.0.0.1', help: 'The address to listen on.' },
  PORT: { type: type.integer(1, 65_535), fallback: '8000', help: 'The port to listen on.' },
  WORKERS: { type: type.integer(1, 64), fallback: '2', help: 'Worker processes. 1 is a single process.' },
  DATA_DIR: { type: type.text, fallback: './data', help: 'Holds all state: the database, media and backups.' },
  DATABASE_PATH: { type: type.text, derived: '$DATA_DIR/starpunk.db', help: 'The SQLite file.' },
  MIGRATION_SCRIPTS_DIR: { type: type.text, derived: "the package's migrations/", help: 'Replaces that folder.' },
  ADMIN_ME: { type: type.profileUrl, help: "The owner's profile URL. Micropub and IndieAuth sign-in need it." },
  INDIEAUTH_METADATA_URL: { type: type.webUrl, help: "For a site that is its own ADMIN_ME: the provider's metadata." },
  INDIEAUTH_AUTHORIZATION_URL: { type: type.webUrl, help: "Likewise, the provider's authorization endpoint." },
  INDIEAUTH_TOKEN_URL: { type: type.webUrl, help: "Likewise, the provider's token endpoint." },
  INDIEAUTH_INTROSPECTION_SECRET: { type: type.text, secret: true, help: 'For a provider that wants one.' },
  TOKEN_CACHE_TTL: {
    type: type.integer(0, 86_400),
    fallback: '300',
    help: 'Seconds for which a verified token is trusted. 0 turns the cache off.',
  },
  TOKEN_ENDPOINT: { type: type.text, help: 'Obsolete and ignored: endpoints are discovered from ADMIN_ME.' },
  SESSION_TIMEOUT: { type: type.integer(1, YEARS_10), fallback: '86400', help: 'Idle seconds until a session ends.' },
  SESSION_TIMEOUT_REMEMBER: {
    type: type.integer(1, YEARS_10),
    fallback: '2592000',
    help: 'The same with "remember me".',
  },
  SESSION_SECURE: { type: type.flag, derived: 'true when BASE_URL is https', help: 'Marks cookies as Secure.' },
  RSS_ITEM_LIMIT: { type: type.integer(1, 1_000_000), fallback: '50', help: 'Items in each feed.' },
  WEBSUB_HUB: { type: type.webUrl, help: 'A WebSub hub to advertise and to ping.' },
  FEDIVERSE_USERNAME: { type: type.username, help: 'Lets the fediverse follow the site as @NAME@HOST.' },
  FEDIVERSE_DOMAIN: { type: type.domain, derived: "BASE_URL's host", help: "The domain in the site's handle." },
  COMMENT_FORM: { type: type.flag, fallback: 'false', help: 'Lets anyone comment under a note.' },
  READER_KEEP_DAYS: { type: type.integer(1, 3650), fallback: '30', help: 'Days for which the reader keeps a post.' },
  READER_MAX_MB: { type: type.integer(5, 1_000_000), fallback: '500', help: "The reader's room, pictures included." },
  BACKUP_DIR: { type: type.text, derived: '$DATA_DIR/backups/automatic', help: 'Holds the automatic backups.' },
  BACKUP_INTERVAL: {
    type: type.integer(0, YEARS_10),
    fallback: '86400',
    help: 'Seconds between automatic backups. 0 turns them off.',
  },
  BACKUP_KEEP: { type: type.integer(1, 10_000), fallback: '14', help: 'How many automatic backups are kept.' },
  BACKUP_S3_URL: { type: type.bucketUrl, help: 'An S3-compatible store to which backups are also sent.' },
  BACKUP_S3_ACCESS_KEY: { type: type.accessKey, secret: true, help: "The ID of the store's key." },
  BACKUP_S3_SECRET_KEY: { type: type.text, secret: true, help: "The secret of the store's key." },
  BACKUP_S3_REGION: { type: type.region, derived: "told from the store's host", help: "The bucket's region." },
  BACKUP_RECIPIENT: { type: type.ageRecipient, help: 'The age public key to which they are encrypted.' },
  NOTIFY_URL: { type: notifyUrl, secret: true, help: 'Gets each notification as a POST, as ntfy reads it.' },
  SMTP_URL: { type: smtpUrl, secret: true, help: 'The mail server through which notifications are sent.' },
  NOTIFY_EMAIL: { type: emailAddress, help: 'The address to which they are mailed.' },
  TRUST_PROXY: { type: type.proxies, fallback: 'false', help: 'Whose X-Forwarded-For to believe.' },
  LOG_LEVEL: {
    type: type.oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'),
    fallback: 'info',
    help: 'Successful reads log at debug.',
  },
  DEV_MODE: {
    type: type.flag,
    fallback: 'false',
    help: 'Allows http, ports and loopback for ADMIN_ME, providers and Webmention peers. It skips no authentication.',
  },
  STARPUNK_PERF_MONITORING_ENABLED: { type: type.flag, fallback: 'false', help: 'Turns monitoring on.' },
  STARPUNK_PERF_SLOW_QUERY_THRESHOLD: {
    type: type.decimal(0, 3600),
    fallback: '1.0',
    help: 'Seconds from which a query counts as slow.',
  },
  STARPUNK_PERF_LOG_QUERIES: { type: type.flag, fallback: 'false', help: 'Logs every query, without its values.' },
  STARPUNK_PERF_MEMORY_TRACKING: { type: type.flag, fallback: 'false', help: 'Records memory change per request.' },
  STARPUNK_PERF_SAMPLE_RATE: { type: type.decimal(0, 1), fallback: '1.0', help: 'The share of events that is kept.' },
  STARPUNK_PERF_BUFFER_SIZE: { type: type.integer(1, 10_000), fallback: '1000', help: 'Events kept by each worker.' },
  STARPUNK_PERF_DASHBOARD_ENABLED: { type: type.flag, fallback: 'true', help: 'Serves /admin/performance.' },
} as const satisfies Record<string, Setting<unknown>>;

type Table = typeof SETTINGS;
export type SettingName = keyof Table;

/** These can also be given in the admin, so `Config` does not show them. Ask core/settings/admin-settings.ts. */
export const ADMIN_SETTINGS = [
  'ADMIN_ME',
  'INDIEAUTH_METADATA_URL',
  'INDIEAUTH_AUTHORIZATION_URL',
  'INDIEAUTH_TOKEN_URL',
  'INDIEAUTH_INTROSPECTION_SECRET',
  'WEBSUB_HUB',
  'FEDIVERSE_USERNAME',
  'FEDIVERSE_DOMAIN',
  'COMMENT_FORM',
  'BACKUP_INTERVAL',
  'BACKUP_KEEP',
  'BACKUP_S3_URL',
  'BACKUP_S3_ACCESS_KEY',
  'BACKUP_S3_SECRET_KEY',
  'BACKUP_S3_REGION',
  'BACKUP_RECIPIENT',
  'NOTIFY_URL',
  'SMTP_URL',
  'NOTIFY_EMAIL',
] as const satisfies SettingName[];

export type AdminSettingName = (typeof ADMIN_SETTINGS)[number];

type ValueOf<S> = S extends { type: type.SettingType<infer T> } ? T : never;

export type SettingValues = {
  [Name in keyof Table]: ValueOf<Table[Name]> | (Table[Name] extends { fallback: string } ? never : undefined);
};
