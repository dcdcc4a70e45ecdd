import type { Config, Origin } from '../../base/config/config.js';
import { SETTINGS, type Setting, type SettingName } from '../../base/config/table.js';
import type { Context } from '../../base/context.js';
import { tableExists } from '../../base/db/open.js';
import { InvalidInput } from '../../base/errors.js';
import type { Audience } from '../../base/http/outbound/dispatcher.js';

type Site = Pick<Context, 'config' | 'db'>;
export type SettingTexts = Partial<Record<SettingName, string>>;

/** What a form may know of a setting. */
export interface ShownSetting {
  name: SettingName;
  /** Empty for a secret. */
  text: string;
  isSet: boolean;
  /** Where it was given, if the admin cannot change it. */
  fixedBy?: Origin;
}

function storedText({ db }: Site, name: SettingName): string | undefined {
  // A command may look at a database that is not migrated yet.
  if (!tableExists(db.connection, 'admin_settings')) return undefined;
  return db.get<{ value: string }>('SELECT value FROM admin_settings WHERE name = ?', name)?.value;
}

/**
 * A setting that can also be given in the admin: the environment wins, then the admin, then the default. It is read
 * anew each time, so a change holds at once on every worker. `changes` are taken as if they were stored.
 */
export function settingOf<Name extends SettingName>(site: Site, name: Name, changes: SettingTexts = {}): Config[Name] {
  const text = site.config.origins[name] ? undefined : (changes[name] ?? storedText(site, name));
  return ((text ? SETTINGS[name].type.parse(text) : undefined) ?? site.config[name]) as Config[Name];
}

/** For requests to the address in a setting. One that was typed in the admin may not be on a private network. */
export function audienceOf(config: Config, name: SettingName): Audience {
  return config.origins[name] ? 'operator' : 'owner';
}

export function showSetting(site: Site, name: SettingName): ShownSetting {
  const { secret }: Setting<unknown> = SETTINGS[name];
  const text = String(settingOf(site, name) ?? '');
  return { name, text: secret ? '' : text, isSet: text !== '', fixedBy: site.config.origins[name] };
}

/** Throws unless the environment could hold the text. `label` is the setting's name in its form. */
export function checkSettingText(name: SettingName, text: string, label: string): void {
  const { type } = SETTINGS[name];
  if (text && type.parse(text) === undefined) throw new InvalidInput(name, `${label} must be ${type.allowed}.`);
}

/** Inside a write. Empty text removes a setting, and one that the environment fixes is left alone. */
export function storeSettings({ config, db }: Site, changes: SettingTexts): void {
  for (const [name, text] of Object.entries(changes)) {
    if (name in config.origins) continue;
    if (text) db.run('INSERT OR REPLACE INTO admin_settings (name, value) VALUES (?, ?)', name, text);
    else db.run('DELETE FROM admin_settings WHERE name = ?', name);
  }
}
