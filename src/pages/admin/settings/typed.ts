import { lookup } from 'node:dns/promises';
import type { AdminSettingName } from '../../../base/config/table.js';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { kindOfAddress } from '../../../base/http/outbound/address-rule.js';
import { reachableKinds } from '../../../base/http/outbound/dispatcher.js';
import { checkSettingText, type SettingTexts } from '../../../core/settings/admin-settings.js';

/** What was typed for each setting that the environment leaves free. `labels` name them in a refusal. */
export function typedSettings<Name extends AdminSettingName>(
  { config }: Context,
  labels: Record<Name, string>,
  textOf: (name: Name) => string,
): SettingTexts {
  const changes: SettingTexts = {};
  for (const name of (Object.keys(labels) as Name[]).filter((name) => !config.origins[name])) {
    const text = textOf(name).trim();
    checkSettingText(name, text, labels[name]);
    changes[name] = text;
  }
  return changes;
}

/** So that the owner hears of it now. Each request is checked again, also to a name that could not be found here. */
export async function refusePrivateAddress({ config }: Context, field: string, url: string): Promise<void> {
  const { hostname } = new URL(url);
  const found = await lookup(hostname.replace(/^\[|\]$/g, ''), { all: true }).catch(() => []);
  const allowed = reachableKinds(config, 'owner');
  if (found.length === 0 || found.some(({ address }) => allowed.includes(kindOfAddress(address)))) return;
  throw new InvalidInput(field, `${hostname} is on a private network. Give an address on the internet.`);
}
