import type { Context } from '../../base/context.js';
import { type SettingTexts, storeSettings } from '../../core/settings/admin-settings.js';
import { deleteProvider } from './provider-store.js';
import { deleteAllGrants } from './token-store.js';

/**
 * Inside a write. The only way to store the owner's address or provider: a cached token is trusted with no look at
 * the settings, so none may outlive them.
 */
export function changeOwnerSettings(context: Context, changes: SettingTexts): void {
  const { db } = context;
  storeSettings(context, changes);
  deleteAllGrants(db);
  deleteProvider(db, 'owner');
}
