import type { Context } from '../../base/context.js';
import { type StoredCard, storeCard, takeCardsToReview } from '../../core/cards/store.js';
import { requestRederiving } from '../../core/notes/writing/rederive.js';
import { queueCard } from './announce.js';
import { isGarbled } from './garbled.js';
import { isHollow, namesOnlyHost } from './titles.js';
import { isWallText, wallPhraseIn } from './wall-words.js';

const BATCH_SIZE = 200;
/** Entities, tags and addresses of pictures. */
const LEFTOVERS = /&#?\w+;|<(p>|img |a href)|^(https?:\/\/\S+\.(jpe?g|png|gif|webp|svg)|data:image)/;

function looksWrong({ url, title, author, excerpt }: StoredCard): boolean {
  if ([title, author, excerpt].some(isGarbled) || isWallText(excerpt)) return true;
  return title !== '' && (isHollow(title) || namesOnlyHost(title, url) || wallPhraseIn(title) !== undefined);
}

/**
 * Takes down the cards of an earlier release that look wrong, and has their pages read again. So are those of cards
 * that are only untidy, and those whose headers were too long. No other page is asked for.
 */
export function reviewCards({ db }: Context): Promise<void> {
  return db.write(() => {
    for (const card of takeCardsToReview(db, BATCH_SIZE)) {
      const { url, state, title, excerpt, problem } = card;
      const isWrong = state === 'shown' && looksWrong(card);
      if (isWrong) {
        storeCard(db, url, { state: 'unreadable', problem: 'The card did not show the page itself.' });
        requestRederiving(db);
      }
      const isUntidy = LEFTOVERS.test(title) || LEFTOVERS.test(excerpt);
      if (isWrong || isUntidy || problem.includes('Headers Overflow')) queueCard(db, url);
    }
  });
}
