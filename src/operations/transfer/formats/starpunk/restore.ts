import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../../base/context.js';
import type { Db } from '../../../../base/db/db.js';
import { asRefusal, UserError } from '../../../../base/errors.js';
import { isWebUrl } from '../../../../base/http/urls.js';
import { counted } from '../../../../base/quantities.js';
import { restoreCard } from '../../../../core/cards/exported.js';
import { restoreMedia } from '../../../../core/media/library.js';
import { restorePoster } from '../../../../core/media/posters.js';
import { findMedia, findMediaByUrl } from '../../../../core/media/store.js';
import { textOf } from '../../../../core/notes/properties.js';
import { rememberSiteAddress } from '../../../../core/notes/site-addresses.js';
import { showCardChange } from '../../../../core/notes/writing/card-changes.js';
import { restoreRule } from '../../../../core/responses/exported-rules.js';
import { DEFAULT_SITE_SETTINGS, hasSiteSettings, readSiteSettings } from '../../../../core/settings/store.js';
import { updateSiteSettings } from '../../../../core/update-settings.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { isBadFile } from '../../bad-file.js';
import { addList, sortList } from '../../following/adding.js';
import { lineOfExported } from '../../following/exported.js';
import type { Report } from '../../report.js';
import { readText } from '../../text/decode.js';
import { parseJson } from '../../text/json.js';
import type { SiteParts } from '../format.js';
import { MANIFEST } from './manifest.js';

export async function restoreFile(context: Context, report: Report, file: ArchiveFile): Promise<void> {
  const name = posix.basename(file.path).toLowerCase();
  if (findMedia(context.db, name)) return;
  try {
    if (!report.summary.dryRun) await restoreMedia(context, name, file.read, Math.min(file.modifiedAt, Date.now()));
    report.summary.media++;
  } catch (error) {
    if (!isBadFile(error)) throw error;
    report.fail({ file: file.path }, error);
  }
}

export async function restorePosters(context: Context, report: Report, { posters }: SiteParts): Promise<void> {
  for (const file of report.summary.dryRun ? [] : posters) {
    await restorePoster(context, posix.basename(file.path).toLowerCase(), file.read).catch((error) => {
      if (!isBadFile(error)) throw error;
      report.fail({ file: file.path }, error);
    });
  }
}

export async function restoreCards(context: Context, report: Report, { cards }: SiteParts): Promise<void> {
  for (const file of report.summary.dryRun ? [] : cards) {
    try {
      const url = await restoreCard(context, parseJson(await readText({ report }, file)));
      if (url) await showCardChange(context, url);
    } catch (error) {
      if (!isBadFile(error)) throw error;
      report.fail({ file: file.path }, error);
    }
  }
}

export async function restoreAddresses(
  { db, urls }: Context,
  report: Report,
  { url, formerUrls }: SiteParts,
): Promise<void> {
  if (url && url !== urls.home) {
    report.notice('The export is from another BASE_URL. Media and links between notes follow it here.');
  }
  const addresses = [url, ...formerUrls].filter(isWebUrl);
  if (!report.summary.dryRun)
    await db.write(() => {
      for (const address of addresses) rememberSiteAddress(db, address);
    });
}

/** The welcome page comes before any import, so its two answers alone do not count on a site with no notes. */
function hasOwnSettings(db: Db): boolean {
  const { name, timeZone } = DEFAULT_SITE_SETTINGS;
  const isOnlyWelcomed = isDeepStrictEqual({ ...readSiteSettings(db), name, timeZone }, DEFAULT_SITE_SETTINGS);
  return hasSiteSettings(db) && (!isOnlyWelcomed || db.get('SELECT 1 FROM notes LIMIT 1') !== undefined);
}

/** Settings are only taken by a site that has none of its own. */
export async function restoreSettings({ db, urls }: Context, report: Report, { settings }: SiteParts): Promise<void> {
  const avatar = findMediaByUrl(db, textOf(settings.avatar));
  const wanted = { ...DEFAULT_SITE_SETTINGS, ...settings, ...(avatar && { avatar: urls.media(avatar.name) }) };
  const present = readSiteSettings(db);
  if (isDeepStrictEqual(wanted, present)) return;
  if (hasOwnSettings(db)) {
    return report.notice(`This site keeps its own settings. Those of the export, in ${MANIFEST}, were not taken.`);
  }
  const answers = hasSiteSettings(db) && { name: present.name, timeZone: present.timeZone };
  try {
    if (!report.summary.dryRun) await updateSiteSettings(db, { ...wanted, ...answers });
  } catch (error) {
    report.fail({ file: MANIFEST }, asRefusal(error));
  }
}

export async function restoreRules({ db }: Context, report: Report, { rules }: SiteParts): Promise<void> {
  const restore = (rule: unknown): Promise<void> =>
    db.write(() => restoreRule(db, rule)).catch((error) => report.fail({ file: MANIFEST }, asRefusal(error)));
  if (!report.summary.dryRun) await Promise.all(rules.map(restore));
}

/** Imports tell nobody, so the accounts are only listed. */
export async function restoreFollowing({ db }: Context, report: Report, { following }: SiteParts): Promise<void> {
  const { dryRun } = report.summary;
  const lines = following.map(lineOfExported);
  const { added, failures } = dryRun ? sortList(db, lines) : await db.write(() => addList(db, lines));
  for (const { place, reason } of failures) report.fail({ file: MANIFEST, post: place }, new UserError(reason));
  const accounts = added.filter(({ kind }) => kind === 'account').length;
  const feeds = added.length - accounts;
  if (feeds > 0) report.notice(`${dryRun ? 'Would follow' : 'Now following'} ${counted(feeds, 'feed')}.`);
  if (accounts > 0) {
    const listed = `${dryRun ? 'Would list' : 'Listed'} ${counted(accounts, 'account')} that you followed`;
    report.notice(`${listed}. None is told until you press "Ask to follow" on /admin/following.`);
  }
}
