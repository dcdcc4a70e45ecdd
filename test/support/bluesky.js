import { startStandIn } from './stand-in.js';

export const DID = 'did:plc:adaadaadaadaadaadaadaada';

/** How many levels of replies Bluesky gives, however many are asked for. */
const DEPTH = 10;

const refusal = (error, status = 400) => ({ status, json: { error, message: error } });
export const invalid = (message) => ({ status: 400, json: { error: 'InvalidRequest', message } });

function viewOf(view, depth) {
  if (!view?.post) return view;
  const { post, replies = [] } = view;
  const below = depth > 0 ? replies.map((reply) => viewOf(reply, depth - 1)) : undefined;
  return { post: { likeCount: 0, repostCount: 0, replyCount: replies.length, ...post }, replies: below };
}

const allViews = (views = []) => views.flatMap((view) => [view, ...allViews(view?.replies)]);

/** A stand-in for a PDS, for the failures that a real one cannot be made to show. */
export async function startBluesky(t) {
  const state = { password: 'abcd-efgh-ijkl-mnop', records: new Map(), replies: [], session: 0, isExpired: false };
  /** By handle. */
  state.dids = { 'ada.test': DID };
  const uriOf = ({ repo, collection, rkey }) => `at://${repo}/${collection}/${rkey}`;
  const newSession = () => {
    Object.assign(state, { session: state.session + 1, isExpired: false });
    return {
      json: {
        did: DID,
        handle: 'ada.test',
        accessJwt: `access-${state.session}`,
        refreshJwt: `refresh-${state.session}`,
      },
    };
  };
  const methods = {
    getSession: () => ({ json: { did: DID } }),
    uploadBlob: ({ headers, body }) => ({ json: { blob: { mimeType: headers['content-type'], size: body.length } } }),
    putRecord: ({ body }) => {
      state.records.set(uriOf(body), body.record);
      return { json: { uri: uriOf(body), cid: 'cid' } };
    },
    deleteRecord: ({ body }) => ({ json: { deleted: state.records.delete(uriOf(body)) } }),
    getRecord: ({ query }) =>
      state.records.has(uriOf(query))
        ? { json: { cid: 'cid', value: state.records.get(uriOf(query)) } }
        : refusal('RecordNotFound'),
    resolveHandle: ({ query: { handle } }) =>
      state.dids[handle] ? { json: { did: state.dids[handle] } } : invalid('Unable to resolve handle'),
    getProfile: ({ query: { actor } }) =>
      state.dids[actor] ? { json: { did: state.dids[actor], handle: actor } } : invalid('Profile not found'),
    getPostThread: ({ query: { uri } }) => {
      const reply = allViews(state.replies).find((view) => view?.post?.uri === uri);
      return { json: { thread: viewOf(reply ?? { post: { uri }, replies: state.replies }, DEPTH) } };
    },
  };
  const server = await startStandIn(t, (request) => {
    const [method, token] = [request.line.replace(/.*\./, ''), request.headers.authorization?.slice('Bearer '.length)];
    if (method === 'createSession') {
      return request.body.password === state.password ? newSession() : refusal('AuthenticationRequired', 401);
    }
    if (method === 'refreshSession')
      return token === `refresh-${state.session}` ? newSession() : refusal('ExpiredToken');
    if (token !== `access-${state.session}` || state.isExpired) return refusal('ExpiredToken');
    return methods[method]?.(request) ?? refusal('InvalidRequest');
  });
  return Object.assign(state, server, { uid: `https://bsky.app/profile/${DID}` });
}
