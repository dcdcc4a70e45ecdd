import { isIP } from 'node:net';
import { join, resolve } from 'node:path';
import { UserError } from '../errors.js';
import { packagePath } from '../package.js';
import { readEnvFile } from './env-file.js';
import { type AdminSettingName, SETTINGS, type Setting, type SettingName, type SettingValues } from './table.js';

export type Origin = 'the environment' | 'the .env file';

/** What holds for as long as the process runs, under its public name. `BASE_URL` ends in a slash, and paths are absolute. */
export interface Config extends Readonly<Omit<SettingValues, AdminSettingName>> {
  readonly BASE_URL: string;
  readonly DATABASE_PATH: string;
  readonly MIGRATION_SCRIPTS_DIR: string;
  readonly BACKUP_DIR: string;
  readonly SESSION_SECURE: boolean;
  readonly mediaDir: string;
  readonly backupsDir: string;
  readonly readerDir: string;
  /** Where each setting was given, if it was. */
  readonly origins: Partial<Record<SettingName, Origin>>;
}

/** With those that the admin can change, as they stood at one moment. Keep it for one piece of work, and no longer. */
export type Settings = Config & Readonly<Pick<SettingValues, AdminSettingName>>;

type Environment = Record<string, string | undefined>;

/** The environment wins over `.env` in the working directory. */
export function loadConfig(): Config {
  return parseConfig(process.env, readEnvFile('.env'));
}

function givenIn(source: Environment): string[] {
  return Object.keys(SETTINGS).filter((name) => source[name]?.trim());
}

export function parseConfig(environment: Environment, file: Environment = {}): Config {
  const values = parseValues((name) => environment[name]?.trim() || file[name]?.trim());
  const dataDir = resolve(values.DATA_DIR);
  const baseUrl = values.BASE_URL ?? new URL(`http://localhost:${values.PORT}`).href;
  return {
    ...values,
    BASE_URL: baseUrl,
    DATA_DIR: dataDir,
    DATABASE_PATH: resolve(values.DATABASE_PATH ?? join(dataDir, 'starpunk.db')),
    MIGRATION_SCRIPTS_DIR: resolve(values.MIGRATION_SCRIPTS_DIR ?? packagePath('migrations')),
    BACKUP_DIR: resolve(values.BACKUP_DIR ?? join(dataDir, 'backups', 'automatic')),
    SESSION_SECURE: values.SESSION_SECURE ?? baseUrl.startsWith('https:'),
    mediaDir: join(dataDir, 'media'),
    backupsDir: join(dataDir, 'backups'),
    readerDir: join(dataDir, 'reader'),
    origins: Object.fromEntries([
      ...givenIn(file).map((name) => [name, 'the .env file']),
      ...givenIn(environment).map((name) => [name, 'the environment']),
    ]),
  };
}

function parseValues(textOf: (name: string) => string | undefined): SettingValues {
  const problems: string[] = [];
  const entries = Object.entries<Setting<unknown>>(SETTINGS).map(([name, { type, fallback, secret }]) => {
    const text = textOf(name) || fallback;
    const value = text === undefined ? undefined : type.parse(text);
    const subject = secret || type.mayHoldSecret ? name : `${name} is ${JSON.stringify(text)}, but it`;
    if (text?.includes('\uFFFD')) problems.push(`${subject} must be saved as UTF-8.`);
    else if (text !== undefined && value === undefined) problems.push(`${subject} must be ${type.allowed}.`);
    return [name, value];
  });
  const values: SettingValues = Object.fromEntries(entries);
  if (!values.DEV_MODE) problems.push(...insecureAddresses(values));
  if (problems.length > 0) throw new UserError(problems.join('\n'));
  return values;
}

export const TOKEN_ADDRESSES = [
  'ADMIN_ME',
  'INDIEAUTH_METADATA_URL',
  'INDIEAUTH_AUTHORIZATION_URL',
  'INDIEAUTH_TOKEN_URL',
] as const;

/** Tokens travel to these addresses, or to where they point. For one that is unfit, this completes "It must be …". */
export function insecurityOf(name: (typeof TOKEN_ADDRESSES)[number], address: string | undefined): string | undefined {
  if (!address) return undefined;
  const { protocol, port, hostname } = new URL(address);
  if (name !== 'ADMIN_ME') return protocol === 'https:' ? undefined : 'https';
  const isFit = protocol === 'https:' && !port && !isIP(hostname) && !/^(\[|localhost$)/.test(hostname);
  return isFit ? undefined : 'an https URL with a domain name and no port';
}

function* insecureAddresses(values: SettingValues): Iterable<string> {
  for (const name of TOKEN_ADDRESSES) {
    const demand = insecurityOf(name, values[name]);
    if (demand) yield `${name} is "${values[name]}", but it must be ${demand}. For local trials, set DEV_MODE=true.`;
  }
}

/** Settings that do not stop the start but will not do what the owner expects. */
export function configWarnings(config: Config): string[] {
  const warnings: string[] = [];
  if (config.TOKEN_ENDPOINT) {
    warnings.push('TOKEN_ENDPOINT is obsolete and ignored: endpoints are discovered from ADMIN_ME. Remove it.');
  }
  if (config.DEV_MODE) warnings.push('DEV_MODE is on: http and loopback peers are allowed. Do not use it in public.');
  return warnings;
}
