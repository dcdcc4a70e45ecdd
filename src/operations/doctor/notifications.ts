import { existsSync } from 'node:fs';
import type { Config } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import { tableExists } from '../../base/db/open.js';
import { settingOf } from '../../core/settings/admin-settings.js';
import { listChannels, NOTIFICATIONS_ROUTE } from '../../protocols/notifications/channels.js';
import { lastResult } from '../../protocols/notifications/stored/results.js';
import { inspectSettings } from '../backups/store/inspection.js';
import { type Finding, ok, warning } from './finding.js';

const CHECK = 'notifications';

function checkChannels(site: Pick<Context, 'config' | 'db'>): Finding[] {
  if (!tableExists(site.db.connection, 'notification_results')) return [];
  const findings = listChannels(site).map(({ name, label }) => {
    const result = lastResult(site.db, name);
    if (!result) return ok(CHECK, `Notifications go to ${label}. None has been sent yet.`);
    if (!result.trouble) return ok(CHECK, `The last notification to ${label} was taken.`);
    const fix = `Once that is mended, press "Send a test" on ${NOTIFICATIONS_ROUTE}.`;
    return warning(CHECK, `The last notification to ${label} failed. ${result.trouble}`, fix);
  });
  const [missing, ...more] = (['SMTP_URL', 'NOTIFY_EMAIL'] as const).filter((name) => !settingOf(site, name));
  if (!missing || more.length > 0) return findings;
  const fix = `Finish setting it up on ${NOTIFICATIONS_ROUTE}, or in the settings.`;
  return [...findings, warning(CHECK, `No mail is sent, for want of ${missing}.`, fix)];
}

/** It sends nothing. With no channel, there is no finding. */
export function checkNotifications(config: Config): Finding[] {
  return existsSync(config.DATABASE_PATH) ? inspectSettings(config, checkChannels) : [];
}
