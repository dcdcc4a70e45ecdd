import type { Context } from '../../../base/context.js';
import { type Card, cleanCardText } from '../../cards/card.js';
import { cardHtml } from '../../cards/markup.js';
import { findCard } from '../../cards/store.js';
import { cardPlaces } from '../card-places.js';
import { SITE } from '../links.js';
import type { Properties } from '../properties.js';
import { citesOf } from './references.js';

/** An app or an old blog may have sent along what the page says. That needs no fetching. */
function cardAsSent(properties: Properties, url: string): Card | undefined {
  const cite = citesOf(properties).find((each) => URL.canParse(each.url) && new URL(each.url).href === url);
  const text = cite?.excerpt ? cleanCardText({ ...cite, title: cite.name, isVideo: false }) : undefined;
  return text && { ...text, url, thumbnail: null };
}

/** Adds cards to a note's finished HTML, and changes nothing else in it. A warning folds them away with the rest. */
export function withCards({ db }: Pick<Context, 'db'>, properties: Properties, html: string): string {
  if (!html.includes('href="http')) return html;
  let result = '';
  let copied = 0;
  for (const place of cardPlaces(html)) {
    const stored = findCard(db, place.url);
    if (stored?.state === 'removed') continue;
    const card = stored?.state === 'shown' ? stored : cardAsSent(properties, place.url);
    if (!card) continue;
    result += html.slice(copied, place.at) + cardHtml(card, SITE, place.isAlone);
    copied = place.at;
  }
  return result + html.slice(copied);
}
