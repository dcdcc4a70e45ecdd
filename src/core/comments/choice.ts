import { firstText, type Properties } from '../notes/properties.js';

/** What a note's `comments` property says. Empty leaves it to the kind of note. */
export type CommentsChoice = 'open' | 'closed' | '';

export function commentsChoice(properties: Properties): CommentsChoice {
  const word = properties.comments?.[0] === false ? 'closed' : firstText(properties, 'comments');
  if (/^(closed|false|no|off)$/i.test(word)) return 'closed';
  return /^open$/i.test(word) ? 'open' : '';
}
