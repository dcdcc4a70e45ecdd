import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { createNote } from '../../dist/core/notes/writing/publishing.js';
import { tempFolder } from '../support/folders.js';
import { seededRandom } from '../support/random.js';
import { openSite } from '../support/site.js';
import { scoped } from './tools.js';

const COMMON = 'the a and of to in it was on with for at rain walk tea morning river book train garden light'.split(
  ' ',
);
const FIRST_DAY = Date.parse('2016-01-01T00:00:00Z');
const TEN_YEARS = 10 * 365 * 86_400_000;

/** About 50 words, half of them common, with emphasis, a hashtag and at times a link. */
export function prose(random) {
  const word = () =>
    random() < 0.5
      ? COMMON[Math.floor(random() ** 2 * COMMON.length)]
      : Math.floor(1e5 + random() ** 3 * 3e4)
          .toString(26)
          .replace(/\d/g, (digit) => 'qrstuvwxyz'[digit]);
  const words = (count) => Array.from({ length: count }, word).join(' ');
  const link = random() < 0.2 ? ` [${words(2)}](/notes/${word()})` : '';
  return `${words(10 + random() * 40)} *${words(2)}*.${link}\n\n${words(5 + random() * 30)} #topic${Math.floor(random() ** 2 * 100)}`;
}

export const dateOf = (index, count) => new Date(FIRST_DAY + Math.floor((index / count) * TEN_YEARS));

/** A data folder with `count` notes over ten years, written through the real write path. Note N is at /notes/nN. */
export async function seedSite(t, count) {
  const DATA_DIR = tempFolder(t);
  const random = seededRandom(1);
  await scoped(async (inner) => {
    const { context } = await openSite(inner, { DATA_DIR });
    for (let first = 0; first < count; first += 500) {
      const create = (index) =>
        createNote(context, {
          slug: `n${index}`,
          properties: { content: [prose(random)], published: [dateOf(index, count).toISOString()] },
        });
      await Promise.all(Array.from({ length: 500 }, (_, offset) => create(first + offset)));
    }
  });
  return DATA_DIR;
}

/** The same, kept in `folder` from one run to the next. */
export async function keptSite(t, count, folder) {
  const kept = join(folder, String(count));
  if (!existsSync(kept)) cpSync(await seedSite(t, count), kept, { recursive: true });
  return kept;
}
