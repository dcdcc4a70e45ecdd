import dns from 'node:dns';
import { once } from 'node:events';
import { createConnection, isIP, type LookupFunction, type Socket } from 'node:net';
import { Agent, buildConnector } from 'undici';
import type { Config } from '../../config/config.js';
import { type AddressKind, isLoopbackHost, kindOfAddress } from './address-rule.js';
import { OutboundError } from './error.js';

/**
 * `peer`: a Webmention peer or a hub. `owner`: an address that the owner chose, such as the provider.
 * `operator`: one that took a shell to give, and may therefore be on a private network.
 */
export type Audience = 'peer' | 'owner' | 'operator';

/** A trial site must not tell the world about addresses that only work on its own machine. */
export function reachableKinds(config: Pick<Config, 'DEV_MODE' | 'BASE_URL'>, audience: Audience): AddressKind[] {
  if (audience === 'operator') return ['public', 'loopback', 'internal'];
  const isTrial = config.DEV_MODE || isLoopbackHost(new URL(config.BASE_URL).hostname);
  const kinds: AddressKind[] = config.DEV_MODE ? ['loopback'] : [];
  return audience === 'peer' && isTrial ? kinds : ['public', ...kinds];
}

function refusal(host: string, kind: AddressKind): OutboundError {
  const why = {
    public: 'a site in DEV_MODE or with a BASE_URL on loopback does not contact other sites',
    loopback: 'it is a loopback address, which only DEV_MODE allows',
    internal: 'it is a private or reserved address',
  }[kind];
  return new OutboundError('refused', `${host} was not contacted: ${why}.`);
}

/** The socket connects to the very addresses that pass here, so a name cannot change its answer in between. */
export function checkedLookup(allowed: AddressKind[]): LookupFunction {
  return (host, options, done) => {
    if (allowed.length === 0 && !isLoopbackHost(host)) return done(refusal(host, 'public'), []);
    dns.lookup(host, { ...options, all: true }, (error, found) => {
      // A name that this machine does not know is not its own, so a trial has nothing to try again.
      if (error) return done(allowed.includes('public') ? error : refusal(host, 'public'), []);
      const passed = found.filter(({ address }) => allowed.includes(kindOfAddress(address)));
      const [first] = passed;
      if (!first) return done(refusal(host, kindOfAddress(found[0]?.address ?? '')), []);
      return options.all ? done(null, passed) : done(null, first.address, first.family);
    });
  };
}

/** How long each of a host's addresses gets to connect. Node's own 250 ms is less than a trip to another continent. */
const ADDRESS_PATIENCE_MS = 2000;
/** As much as browsers take. A site's cookies and security policy can pass Node's own 16 KB. */
const MAX_HEADER_BYTES = 256 * 1024;

/** A literal address is never looked up, so `checkedLookup` does not see it. */
function refusalOfLiteral(hostname: string, allowed: AddressKind[]): OutboundError | undefined {
  const literal = hostname.replace(/^\[|\]$/g, '');
  if (!isIP(literal) || allowed.includes(kindOfAddress(literal))) return undefined;
  return refusal(literal, kindOfAddress(literal));
}

/** A connection under the same rule, for what is not HTTP. `signal` ends it at any time. */
export async function openSocket(
  config: Config,
  audience: Audience,
  { host, port, signal }: { host: string; port: number; signal: AbortSignal },
): Promise<Socket> {
  const allowed = reachableKinds(config, audience);
  const refused = refusalOfLiteral(host, allowed);
  if (refused) throw refused;
  const lookup = checkedLookup(allowed);
  const socket = createConnection({ host, port, signal, lookup, autoSelectFamilyAttemptTimeout: ADDRESS_PATIENCE_MS });
  // Whoever uses the socket still gets its errors; one that is no longer used must not end the process.
  socket.on('error', () => {});
  await once(socket, 'connect');
  return socket;
}

function createAgent(allowed: AddressKind[]): Agent {
  const connect = buildConnector({
    lookup: checkedLookup(allowed),
    autoSelectFamilyAttemptTimeout: ADDRESS_PATIENCE_MS,
  });
  return new Agent({
    maxHeaderSize: MAX_HEADER_BYTES,
    connect(options, done) {
      const refused = refusalOfLiteral(options.hostname, allowed);
      if (refused) done(refused, null);
      else connect(options, done);
    },
  });
}

const agents = new Map<string, Agent>();

/** One pool for each rule, so that a connection that one rule allowed is never reused under another. */
export function dispatcherFor(config: Config, audience: Audience): Agent {
  const allowed = reachableKinds(config, audience);
  const agent = agents.get(allowed.join()) ?? createAgent(allowed);
  agents.set(allowed.join(), agent);
  return agent;
}
