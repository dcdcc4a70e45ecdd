import { previewToken, TOKEN_AGE_MS } from '../../dist/core/comments/signing.js';
import { commentRoute } from '../../dist/core/responses/comment-address.js';
import { selectResponses } from '../../dist/core/responses/store.js';

export function postForm({ url }, note, fields, headers = {}) {
  const body = new URLSearchParams(fields);
  return fetch(url + commentRoute(note), { method: 'POST', redirect: 'manual', headers, body });
}

/** The fields of a comment that was previewed long enough ago. */
export function previewed({ db }, note, fields = {}) {
  const token = previewToken(db, note.id, Date.now() - TOKEN_AGE_MS.min);
  return { name: 'Ada', url: '', content: 'Marmalade', action: 'send', token, ...fields };
}

let senders = 0;

/** For a site with `TRUST_PROXY`. Each comes from an address of its own, unless `from` is given. */
export function sendComment(site, note, fields, from = `2001:db8:${(++senders).toString(16)}::1`) {
  return postForm(site, note, previewed(site.context, note, fields), { 'x-forwarded-for': from });
}

export function commentsOn({ db }, note) {
  return selectResponses(db, "WHERE via = 'comment' AND note_id = :id ORDER BY id", { id: note.id });
}
