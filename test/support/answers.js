import { load } from 'cheerio';
import { formFields } from './forms.js';

/** The route of the page that answers the newest response, or the newest message. */
export function answerRoute({ context: { db } }, kind = 'response') {
  const table = kind === 'response' ? 'mentions' : 'private_messages';
  return `/admin/answer?${kind}=${db.get(`SELECT max(id) AS id FROM ${table}`).id}`;
}

export const answerFields = async (owner, route) => formFields(await owner.text(route), '.answer-form');

/** Opens the page, types and sends. */
export async function sendAnswer(owner, route, content, changes = {}) {
  return owner.post(route, { ...(await answerFields(owner, route)), content, ...changes });
}

/** Each turn on the page, as "who: words (badge)". */
export async function turnsAt(owner, route) {
  const $ = load(await owner.text(route));
  $('.turn .context').remove();
  return $('.turn')
    .toArray()
    .map((turn) => {
      const [who, words, badge] = ['.hint strong', '.words', '.hint .badge'].map((part) => $(turn).find(part).text());
      return `${who}: ${words}${badge && ` (${badge})`}`;
    });
}

/** The words of each turn under a note, as a stranger reads them. */
export async function threadAt(url) {
  const $ = load(await (await fetch(url)).text());
  return $('.mentions .e-content')
    .toArray()
    .map((words) => $(words).text().trim());
}
