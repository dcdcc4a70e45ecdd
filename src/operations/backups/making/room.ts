import { statfsSync } from 'node:fs';
import { sizeInWords } from '../../../base/quantities.js';

/** Backups leave this much of a disk free, for the site and for whatever else is on it. */
const RESERVE = { share: 0.1, most: 2 ** 30 };

export class NoRoom extends Error {}

export function requireRoom(folder: string, bytes: number): void {
  const { blocks, bavail, bsize } = statfsSync(folder);
  // Some network file systems report no size at all.
  if (blocks === 0) return;
  const [free, reserve] = [bavail * bsize, Math.min(blocks * bsize * RESERVE.share, RESERVE.most)];
  if (bytes + reserve <= free) return;
  throw new NoRoom(
    `it needs ${sizeInWords(bytes)} and has to leave ${sizeInWords(reserve)} free, but the disk has only ${sizeInWords(free)}`,
  );
}
