import type { Config } from '../../../base/config/config.js';
import { UserError } from '../../../base/errors.js';
import { NEWER_FORMAT } from '../folder/catalogue.js';
import { summaryOf, utcMinute } from '../summary.js';
import { type Found, OTHER_KEY, UNFINISHED } from './catalogue.js';
import type { StoreManifest } from './layout.js';

/** The backups of one site at one address. */
interface Series {
  /** It may be damaged: that is for the owner to hear, not for us to pass over. */
  newest: Found;
  /** Of the newest that can be read. */
  manifest: StoreManifest;
}

export const isSameSeries = (a: Found, b: Found): boolean => a.site === b.site && a.place === b.place;

export function describeFound({ name, manifest, flaw }: Found): string {
  if (!manifest) return `${name}  ${flaw === OTHER_KEY ? 'needs another recovery key' : `unusable: ${flaw}`}`;
  const source = manifest.is_trial ? `a trial at ${manifest.address}` : manifest.address;
  return [name, utcMinute(Date.parse(manifest.created_at)), summaryOf(manifest), source].join('  ');
}

/** Those that the key opens, the one with the newest backup first. */
export function seriesAmong(backups: Found[]): Series[] {
  const ours = backups.filter(({ flaw }) => flaw !== UNFINISHED && flaw !== OTHER_KEY);
  return ours.flatMap((newest) => {
    const series = ours.filter((other) => isSameSeries(newest, other));
    const manifest = series.find((backup) => backup.manifest)?.manifest;
    return manifest && series[0] === newest ? [{ newest, manifest }] : [];
  });
}

export function whyNoneOpens(backups: Found[]): string {
  const flaws = new Set(backups.map(({ flaw }) => flaw).filter((flaw) => flaw !== UNFINISHED));
  if (backups.length === 0)
    return 'it holds no backups. Check the bucket, and the folder in it. The file with the recovery key names both';
  if (flaws.size === 0) return 'no upload to it was ever finished';
  if (flaws.has(NEWER_FORMAT)) return `${NEWER_FORMAT}. Restore it with that version`;
  if (flaws.has(OTHER_KEY)) return 'this recovery key opens no backup there. Is it the key of this site?';
  return `no backup there can be read: ${[...flaws][0]}`;
}

/** With a key that was replaced, the newest that opens may lack weeks of notes. */
function requireNewestKey(url: string, backups: Found[], chosen: Found): Found {
  const isLocked = (other: Found): boolean => other.flaw === OTHER_KEY && isSameSeries(other, chosen);
  if (!backups.some((other) => isLocked(other) && other.name > chosen.name)) return chosen;
  throw new UserError(
    `The newer backups in ${url} need another recovery key. Nothing was changed.\nIf you have only this one: starpunk restore ${url}/${chosen.name}`,
  );
}

/** The site that the owner must mean. Where that is not plain, they are asked. */
export function chooseBackup({ BASE_URL }: Config, url: string, backups: Found[]): Found {
  // The default address says nothing: a trial has it too.
  const isAddressSet = new URL(BASE_URL).hostname !== 'localhost';
  const preferences = [
    ({ manifest }: Series): boolean => manifest.notes + manifest.media_files > 0,
    ({ manifest }: Series): boolean => isAddressSet && manifest.address === BASE_URL,
    ({ manifest }: Series): boolean => !manifest.is_trial,
  ];
  let candidates = seriesAmong(backups);
  for (const isPreferred of preferences) if (candidates.some(isPreferred)) candidates = candidates.filter(isPreferred);
  const [first, second] = candidates;
  if (!first) throw new Error(whyNoneOpens(backups));
  if (!second) return requireNewestKey(url, backups, first.newest);
  const lines = candidates.map(({ newest }) => `\n  ${describeFound(newest)}`).join('');
  throw new UserError(
    `${url} holds backups of several sites or addresses. Nothing was changed.${lines}\nChoose one: starpunk restore ${url}/NAME`,
  );
}
