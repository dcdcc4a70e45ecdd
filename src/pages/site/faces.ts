import type { Context } from '../../base/context.js';
import { renderView } from '../../base/http/serving/views.js';

/** A response or a message has both. `account` is any address of a person, and may be empty. */
export interface Someone {
  authorName: string;
  account?: string;
}

/** As many as faces.css has colours. */
const TONES = 6;
const INITIAL = /(?<![\p{L}\p{M}\p{N}'’])[\p{L}\p{N}]\p{M}{0,2}/gu;
/** Two letters of other scripts would join into a word, or not fit. */
const PAIR = /^[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{M}]+$/u;

function initialsOf(name: string): string {
  const [first = '', second = ''] =
    name.replace(/[(@[].*/, '').match(INITIAL) ?? name.match(INITIAL)?.slice(0, 1) ?? [];
  return (PAIR.test(first + second) ? first + second : first).toUpperCase();
}

/** A page that shows one needs faces.css. It is decoration, so the name has to stand beside it or label it. */
export function faceHtml(_context: Context, { authorName }: Someone): string {
  const tone = [...authorName].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % TONES;
  return renderView('site/face', { initials: initialsOf(authorName), tone });
}
