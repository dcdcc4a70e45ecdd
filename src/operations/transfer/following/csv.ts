import { parse } from 'csv-parse/sync';
import { InvalidInput } from '../../../base/errors.js';
import { asHandle } from '../../../core/following/addresses.js';
import { accountLine, type Line, unusable } from './line.js';

const ACCOUNT = /^account[ _]address$/i;
const BOOSTS = /^show[ _]boosts$/i;
/** A spreadsheet writes "false" in its own language. */
const NO = /^(false|f|no|n|0|off|falsch|faux|falso|onwaar|falskt|ложь)$/i;

/** Each line is read alone, so that a stray quotation mark costs no other. No cell of Mastodon's has a line end. */
function cellsOf(line: string): string[] {
  try {
    const [cells = []] = parse(line, { delimiter: [',', ';', '\t', '|'], trim: true, relax_quotes: true });
    // The apostrophe is a spreadsheet's mark for text.
    return cells.map((cell) => cell.replace(/^'/, '').trim());
  } catch {
    return [line];
  }
}

export function notFollows(): InvalidInput {
  const advice = 'From Mastodon, take following_accounts.csv.';
  return new InvalidInput('list', `This looks like a list of whom you mute or block, so it was not used. ${advice}`);
}

/** Mastodon's columns. Its older files, Misskey's and Pleroma's have no heading. */
export function readCsv(text: string): Line[] {
  const rows = text.split('\n').map(cellsOf);
  const headingAt = rows.findIndex((cells) => cells.some((cell) => ACCOUNT.test(cell)));
  const heading = rows[headingAt];
  if (heading?.some((cell) => /^hide[ _]notifications$/i.test(cell))) throw notFollows();
  const [account, boosts] = [ACCOUNT, BOOSTS].map((name) => heading?.findIndex((cell) => name.test(cell)));
  return rows.flatMap((cells, index) => {
    const place = `line ${index + 1}`;
    // With no heading to vouch for it, a web address may as well be that of a bookmarked post.
    const column = account ?? cells.findIndex(asHandle);
    const written = cells[column] ?? '';
    if (cells.every((cell) => !cell) || ACCOUNT.test(written) || (index < headingAt && !asHandle(written))) return [];
    if (!written) return unusable(place, cells.join(','), 'holds no handle such as ada@example.social');
    return accountLine(place, written, { hidesBoosts: NO.test(cells[boosts ?? column + 1] ?? '') });
  });
}
