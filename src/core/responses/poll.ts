import { escapeHtml } from '../../base/text.js';

const MAX_OPTIONS = 20;

/** The options of a poll, to follow its question. Votes are left out, since most servers never tell of later ones. */
export function pollHtml(options: string[]): string {
  const items = options.slice(0, MAX_OPTIONS).map((option) => `<li>${escapeHtml(option.slice(0, 200))}</li>`);
  return items.length > 0 ? `<ul>${items.join('')}</ul>` : '';
}
