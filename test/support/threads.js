import { load } from 'cheerio';
import { recordResponse } from '../../dist/core/responses/from-accounts.js';
import { findByAddress, setStatusWhere } from '../../dist/core/responses/store.js';
import { response } from './responses.js';

/** Ways to hold a conversation on a site, and to read it as a stranger does. */
export function conversing({ context: { db, urls }, publish, text }) {
  const setStatus = ({ id }, status) => db.write(() => setStatusWhere(db, status, 'id = :id', { id }));

  /** Resolves to the stored response. `name` replies to `note`, or with `to` to a response under it. */
  async function say(note, name, words, { to, status = 'approved', type = 'reply', ...changes } = {}) {
    const said = response(name, type, words, { inReplyTo: to?.remoteId, ...changes });
    await db.write(() => recordResponse(db, note.id, said));
    const stored = findByAddress(db, note.id, said.url);
    await setStatus(stored, status);
    return { ...stored, status };
  }

  /** The owner answers a response, a note or an address. */
  function answer(parent, content, more) {
    const address = parent.slug ? urls.note(parent.slug) : (parent.url ?? parent);
    return publish({ content, 'in-reply-to': address, visibility: 'unlisted', ...more });
  }

  const page = async (note, query = '') => load(await text(`/notes/${encodeURIComponent(note.slug)}${query}`));

  /** Each turn as its words, after a dash for each level that it stands in. The owner's have a star. */
  async function thread(note, query) {
    const $ = await page(note, query);
    return $('.response')
      .toArray()
      .map((turn) => {
        const indent = '-'.repeat(/indent-(\d)/.exec(turn.attribs.class)[1]);
        return `${indent}${$(turn).find('.role').length ? '*' : ''}${$(turn).find('.e-content').text().trim()}`;
      });
  }
  return { say, answer, setStatus, page, thread };
}
