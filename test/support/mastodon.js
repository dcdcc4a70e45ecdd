import { hash } from 'node:crypto';
import { escapeHtml } from '../../dist/base/text.js';
import { startStandIn } from './stand-in.js';

const NOT_FOUND = { status: 404, json: { error: 'Record not found' } };

export function person(username, more = {}) {
  const [url, uri] = [`https://far.example/@${username}`, `https://far.example/users/${username}`];
  return { id: username, username, acct: `${username}@far.example`, display_name: username, url, uri, ...more };
}

const MASTODON = {
  instance: { domain: 'social.example', configuration: { statuses: { max_characters: 500 } } },
  /** The answer to a status that the server does not take. */
  refusal: () => undefined,
  /** A status as the server stores it. */
  stored: (sent) => (sent.status ? sent : { ...sent, status: sent.spoiler_text ?? '', spoiler_text: '' }),
};

/** How GoToSocial 0.19 differs, set to 500 characters. */
export const GOTOSOCIAL = {
  instance: {
    domain: 'social.example',
    source_url: 'https://codeberg.org/superseriousbusiness/gotosocial',
    configuration: { statuses: { max_characters: 500, characters_reserved_per_url: 25 } },
  },
  refusal: ({ status, spoiler_text }) =>
    [...status, ...spoiler_text].length > 500 && {
      status: 400,
      json: { error: 'Bad Request: text with spoiler exceed max chars (500)' },
    },
  stored: (sent) => sent,
};

/**
 * A stand-in for Mastodon, as its API is documented. It heeds no Idempotency-Key, as after an hour.
 * Its `traits` can be changed at any time.
 */
export async function startMastodon(t, traits = {}) {
  const state = { token: 'mastodon-secret-token', statuses: new Map(), media: new Map(), challenge: '', nextId: 1000 };
  Object.assign(state, MASTODON, traits);
  const me = () => ({ id: '1', username: 'ada', acct: 'ada', url: `${server.url}/@ada` });
  const fields = ({ status, media_ids = [], spoiler_text = '' }) => ({
    content: `<p>${escapeHtml(status).replaceAll("'", '&#39;').replaceAll('\n', '<br />')}</p>`,
    spoiler_text,
    media_attachments: media_ids.map((id) => state.media.get(id)),
  });

  function add(sent, account = me(), more = {}) {
    const id = String(state.nextId++);
    const addresses = { url: `${account.url}/${id}`, uri: `${account.uri ?? account.url}/statuses/${id}` };
    const { in_reply_to_id = null, visibility = 'public' } = sent;
    const created_at = new Date().toISOString();
    const status = { id, account, in_reply_to_id, visibility, created_at, favourited_by: [], reblogged_by: [], sent };
    state.statuses.set(id, Object.assign(status, addresses, fields(state.stored(sent)), more));
    return status;
  }
  const all = () => [...state.statuses.values()];
  const own = () => all().filter(({ account }) => account.id === '1');
  const below = (id) => all().flatMap((each) => (each.in_reply_to_id === id ? [each, ...below(each.id)] : []));

  function onStatus({ query, body }, method, status, action) {
    if (method === 'DELETE') state.statuses.delete(status.id);
    if (method === 'PUT') Object.assign(status, fields(state.stored(body)), { sent: body });
    if (method === 'POST') status[action.endsWith('reblog') ? 'reblogged' : 'favourited'] = !action.startsWith('un');
    if (action === 'context') return { json: { ancestors: [], descendants: below(status.id) } };
    if (!action?.endsWith('_by')) {
      return {
        json: { ...status, favourites_count: status.favourited_by.length, reblogs_count: status.reblogged_by.length },
      };
    }
    const [from, limit] = [Number(query.max_id ?? 0), Number(query.limit)];
    const next = `<${server.url}/api/v1/statuses/${status.id}/${action}?limit=${limit}&max_id=${from + limit}>; rel="next"`;
    return {
      json: status[action].slice(from, from + limit),
      headers: from + limit < status[action].length ? { link: next } : {},
    };
  }

  const open = {
    'POST /api/v1/apps': () => ({ json: { client_id: 'client', client_secret: 'client-secret' } }),
    'GET /oauth/authorize': ({ query }) => {
      state.challenge = query.code_challenge;
      return { status: 302, headers: { location: `${query.redirect_uri}?code=granted&state=${query.state}` } };
    },
    'POST /oauth/token': ({ body }) =>
      body.code === 'granted' &&
      body.client_secret === 'client-secret' &&
      hash('sha256', body.code_verifier, 'base64url') === state.challenge
        ? { json: { access_token: state.token } }
        : { status: 400, json: { error: 'invalid_grant' } },
  };
  const signedIn = {
    'GET /api/v2/instance': () => ({ json: state.instance }),
    'GET /api/v1/accounts/verify_credentials': () => ({ json: me() }),
    'GET /api/v1/accounts/1/statuses': ({ query: { max_id = Infinity, limit } }) => ({
      json: own()
        .reverse()
        .filter(({ id }) => Number(id) < Number(max_id))
        .slice(0, Number(limit)),
    }),
    'GET /api/v2/search': ({ query }) => ({
      json: {
        statuses: all()
          .filter(({ url, content }) => content.includes(query.q) || url === query.q)
          .reverse(),
      },
    }),
    'POST /api/v1/statuses': ({ body }) => ({ json: add(body) }),
    'POST /api/v2/media': ({ body }) => {
      const id = `media${state.nextId++}`;
      state.media.set(id, { id, url: `${server.url}/${id}`, description: body.description, file: body.file });
      return { status: 202, json: { id, url: null } };
    },
  };

  const server = await startStandIn(t, (request) => {
    const { line, headers } = request;
    if (open[line]) return open[line](request);
    if (headers.authorization !== `Bearer ${state.token}`) {
      return { status: 401, json: { error: `The access token is invalid: ${headers.authorization}` } };
    }
    const refusal = request.body.status !== undefined && state.refusal(request.body);
    if (refusal) return refusal;
    if (signedIn[line]) return signedIn[line](request);
    const [, method, kind, id, action] = /^(\w+) \/api\/v1\/(statuses|media)\/(\w+)(?:\/(\w+))?$/.exec(line) ?? [];
    const found = state[kind]?.get(id);
    if (!found) return NOT_FOUND;
    return kind === 'media' ? { json: found } : onStatus(request, method, found, action);
  });
  return Object.assign(state, server, { add, own, uid: me().url });
}
