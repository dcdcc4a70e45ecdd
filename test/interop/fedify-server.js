import { buffer } from 'node:stream/consumers';
import { createFederation, generateCryptoKeyPair, MemoryKvStore } from '@fedify/fedify';
import { Activity, Endpoints, Note, Person } from '@fedify/vocab';
import { startHttpServer } from '../support/net.js';
import { waitFor } from '../support/wait.js';

/**
 * A Fedify server on loopback, on which every name is an account. `scheme` is the signature that it tries first.
 * Its posts are shown only to signed requests, as in Mastodon's secure mode.
 */
export async function startFedify(t, scheme) {
  const federation = createFederation({ kv: new MemoryKvStore(), allowPrivateAddress: true, firstKnock: scheme });
  // RSA only: on Node 20, Fedify cannot deliver with an Ed25519 key.
  const keys = await generateCryptoKeyPair('RSASSA-PKCS1-v1_5');
  const [received, posts, aliases] = [[], new Map(), new Map()];

  federation
    .setActorDispatcher('/users/{identifier}', async (context, name) => {
      const [{ cryptographicKey }] = await context.getActorKeyPairs(name);
      return new Person({
        id: context.getActorUri(name),
        preferredUsername: name,
        name: `${name} of Fedify`,
        inbox: context.getInboxUri(name),
        endpoints: new Endpoints({ sharedInbox: context.getInboxUri() }),
        publicKey: cryptographicKey,
        aliases: aliases.get(name) ?? [],
      });
    })
    .setKeyPairsDispatcher(() => [keys]);
  federation
    .setObjectDispatcher(Note, '/posts/{id}', (context, { id }) => posts.get(context.getObjectUri(Note, { id }).href))
    .authorize(async (context) => (await context.getSignedKeyOwner()) !== null);
  // Only what Fedify has verified and parsed gets this far.
  federation.setInboxListeners('/users/{identifier}/inbox', '/inbox').on(Activity, (_context, activity) => {
    received.push(activity);
  });

  const url = await startHttpServer(t, async (incoming, outgoing) => {
    const { method, headers } = incoming;
    const body = method === 'POST' ? await buffer(incoming) : undefined;
    const response = await federation.fetch(new Request(url + incoming.url, { method, headers, body }), {});
    outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text());
  });
  const context = federation.createContext(new URL(url));
  let serial = 0;
  const newId = () => context.getObjectUri(Note, { id: String(++serial) });

  return {
    url,
    context,
    posts,
    aliases,
    received,
    newId,
    /** Takes the first activity of a class that has come, or waits for one. */
    async next(Type) {
      const at = await waitFor(() => received.findIndex((each) => each.constructor === Type) + 1, `a ${Type.name}`);
      return received.splice(at - 1, 1)[0];
    },
    /** Sends as `name`, and rejects unless the recipient takes it. */
    async send(name, recipient, Type, values) {
      const activity = new Type({ id: newId(), actor: context.getActorUri(name), ...values });
      await context.sendActivity({ identifier: name }, recipient, activity);
      return activity;
    },
  };
}
