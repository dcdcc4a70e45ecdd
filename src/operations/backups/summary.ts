import { counted, sizeInWords } from '../../base/quantities.js';
import type { FolderManifest } from './folder/catalogue.js';

/** What a backup holds, and how large a site it restores. */
export function summaryOf({ notes, media_files, media_bytes, database }: FolderManifest): string {
  return `${counted(notes, 'note')}, ${counted(media_files, 'media file')}, ${sizeInWords(database.size + media_bytes)}`;
}

export function utcMinute(time: number): string {
  return `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

/** In the largest unit that divides it: "day", "6 hours". */
export function intervalInWords(seconds: number): string {
  const units = Object.entries({ day: 86_400, hour: 3600, minute: 60 });
  const [unit, length] = units.find(([, each]) => seconds % each === 0) ?? ['second', 1];
  return seconds === length ? unit : counted(seconds / length, unit);
}
