import { TooLarge } from '../../base/errors.js';
import { DAY_MS, sizeInWords } from '../../base/quantities.js';

export const MAX_FILE_BYTES = 100 * 1024 * 1024;
export const MAX_PIXELS = 120_000_000;
/** Under 500 KB, however that is counted. */
export const MAX_SCREEN_BYTES = 499_999;
/** How long a share, or a long address, waits for the owner to sign in. */
export const HELD_LIFETIME_MS = DAY_MS;

export function fileTooLarge(): TooLarge {
  return new TooLarge('file', `A file can have at most ${sizeInWords(MAX_FILE_BYTES)}.`);
}
