import { escapeHtml, oneLine, shorten } from '../../../base/text.js';
import type { Words } from '../../words/words.js';
import { firstText, type Properties } from '../properties.js';

/** The scale of h-review, unless `best` names another. */
const STARS = 5;

/** A note's `rating`: as stars where it fits their scale, and otherwise as it was given. */
export function ratingHtml(words: Words, properties: Properties): string {
  const given = shorten(oneLine(firstText(properties, 'rating')), 40);
  // Sparkles has put the stars in the summary.
  if (!given || firstText(properties, 'summary').includes('★')) return '';
  const best = shorten(oneLine(firstText(properties, 'best')), 10);
  const value = escapeHtml(given);
  if (!/^([0-4]([.,][05])?|5([.,]0)?)$/.test(given) || Number(best || STARS) !== STARS) {
    const rating = `<data class="p-rating" value="${value}">${value}</data>${best && `/${escapeHtml(best)}`}`;
    return words.html('rating', { rating });
  }
  const number = Number(given.replace(',', '.'));
  const stars = `${'★'.repeat(Math.floor(number))}${Number.isInteger(number) ? '' : '½'}`.padEnd(STARS, '☆');
  const label = words.html('rating', { rating: `${value}/${STARS}` });
  return `<data class="p-rating stars" value="${value}" role="img" aria-label="${label}">${stars}</data>`;
}
