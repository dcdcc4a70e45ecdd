import { startStandIn } from './stand-in.js';

export const DID = 'did:plc:adaadaadaadaadaadaadaada';

const refusal = (error, status = 400) => ({ status, json: { error, message: error } });

/** A stand-in for a PDS, for the failures that a real one cannot be made to show. */
export async function startBluesky(t) {
  const state = { password: 'abcd-efgh-ijkl-mnop', records: new Map(), replies: [], session: 0, isExpired: false };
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
    getPostThread: ({ query: { uri } }) => ({
      json: { thread: { post: { uri, likeCount: 0, repostCount: 0 }, replies: state.replies } },
    }),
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
