import type { Config, Origin, Settings } from '../../base/config/config.js';
import { ADMIN_SETTINGS, type AdminSettingName, SETTINGS, type Setting } from '../../base/config/table.js';
import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { advanceGeneration } from '../../base/db/generation.js';
import { tableExists } from '../../base/db/open.js';
import { InvalidInput } from '../../base/errors.js';
import type { Audience } from '../../base/http/outbound/dispatcher.js';

type Site = Pick<Context, 'config' | 'db'>;

/** A command may find no database. */
export interface SettingSources {
  config: Config;
  db: Db | undefined;
}

export type SettingTexts = Partial<Record<AdminSettingName, string>>;

/** What a form may know of a setting. */
export interface ShownSetting {
  name: AdminSettingName;
  /** Empty for a secret. */
  text: string;
  isSet: boolean;
  /** Where it was given, if the admin cannot change it. */
  fixedBy?: Origin;
}

function storedTexts(db: Db | undefined, only?: AdminSettingName): SettingTexts {
  if (!db) return {};
  try {
    const sql = 'SELECT name, value FROM admin_settings';
    const rows: { name: string; value: string }[] = only ? db.all(`${sql} WHERE name = ?`, only) : db.all(sql);
    return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
  } catch (error) {
    // A command may look at a database that is not migrated yet.
    if (tableExists(db.connection, 'admin_settings')) throw error;
    return {};
  }
}

/** `config` holds what the environment says of these settings, or their defaults, though its type hides that. */
function resolve<Name extends AdminSettingName>(config: Config, name: Name, text: string | undefined): Settings[Name] {
  const value = text && !config.origins[name] ? SETTINGS[name].type.parse(text) : undefined;
  return (value ?? (config as Settings)[name]) as Settings[Name];
}

/**
 * A setting that can also be given in the admin: the environment wins, then the admin, then the default. It is read
 * anew each time, so a change holds at once on every worker. `changes` are taken as if they were stored.
 */
export function settingOf<Name extends AdminSettingName>(
  { config, db }: SettingSources,
  name: Name,
  changes: SettingTexts = {},
): Settings[Name] {
  const text = config.origins[name] ? undefined : (changes[name] ?? storedTexts(db, name)[name]);
  return resolve(config, name, text);
}

/** All of them in one read, for work that needs several to agree, waits in between, or goes to another process. */
export function settingsOf({ config, db }: SettingSources, changes: SettingTexts = {}): Settings {
  const texts = { ...storedTexts(db), ...changes };
  const values = ADMIN_SETTINGS.map((name) => [name, resolve(config, name, texts[name])]);
  return { ...config, ...Object.fromEntries(values) };
}

/** For requests to the address in a setting. One that was typed in the admin may not be on a private network. */
export function audienceOf(config: Config, name: AdminSettingName): Audience {
  return config.origins[name] ? 'operator' : 'owner';
}

export function showSetting(site: Site, name: AdminSettingName): ShownSetting {
  const { secret }: Setting<unknown> = SETTINGS[name];
  const text = String(settingOf(site, name) ?? '');
  return { name, text: secret ? '' : text, isSet: text !== '', fixedBy: site.config.origins[name] };
}

/** Throws unless the environment could hold the text. `label` is the setting's name in its form. */
export function checkSettingText(name: AdminSettingName, text: string, label: string): void {
  const { type } = SETTINGS[name];
  if (text && type.parse(text) === undefined) throw new InvalidInput(name, `${label} must be ${type.allowed}.`);
}

/** Taking one of these variables away turns its feature off, which an older value from the admin must not undo. */
const SWITCHES = ['FEDIVERSE_USERNAME', 'ADMIN_ME', 'WEBSUB_HUB'] as const;

/** For a server's start: a command may be run with other settings. */
export async function forgetOverruledSwitches({ config, db }: Site): Promise<void> {
  const stored = storedTexts(db);
  for (const name of SWITCHES.filter((name) => config.origins[name] && stored[name])) {
    await db.write(() => db.run('DELETE FROM admin_settings WHERE name = ?', name));
  }
}

/** Pages or feeds show these, so a change of one outdates them. */
const SEEN_BY_READERS = /^(ADMIN_ME|INDIEAUTH_|WEBSUB_HUB|FEDIVERSE_|COMMENT_FORM)/;

/** Inside a write. Empty text removes a setting, and one that the environment fixes is left alone. */
export function storeSettings({ config, db }: Site, changes: SettingTexts): void {
  for (const [name, text] of Object.entries(changes)) {
    if (name in config.origins) continue;
    if (text) db.run('INSERT OR REPLACE INTO admin_settings (name, value) VALUES (?, ?)', name, text);
    else db.run('DELETE FROM admin_settings WHERE name = ?', name);
  }
  if (Object.keys(changes).some((name) => SEEN_BY_READERS.test(name))) advanceGeneration(db);
}
