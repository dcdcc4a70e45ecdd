import { createHash, randomBytes } from 'node:crypto';
import { startHttpServer } from './net.js';

/** A provider that does what the IndieAuth standard says. Each kind lists how a real one differs. */
const STANDARD = {
  /** 'metadata', 'legacy' or both. */
  advertises: ['metadata'],
  linkHeaders: false,
  /** The path, or false. */
  introspection: '/introspect',
  /** What introspection wants as its Bearer: 'token' (any valid one), 'none' or 'secret'. */
  introspectionAuth: 'token',
  introspectionBroken: false,
  legacyGet: false,
  /** Status and body for a bad token at the legacy GET. */
  badGet: [401, { error: 'invalid_token' }],
  /** `active` for a good token. */
  active: true,
  namesClient: true,
  /** 'json'; 'form'; or 'exact-accept' for a form unless Accept is exactly application/json. */
  format: 'json',
  pkce: true,
  sendsIss: true,
  promisesIss: true,
  issuerSlash: true,
  redeemsAtAuthorization: true,
  badCodeStatus: 400,
};
const LEGACY = { advertises: ['legacy'], introspection: false, legacyGet: true, active: undefined, pkce: false };
const BOTH = { advertises: ['metadata', 'legacy'], introspectionAuth: 'none', legacyGet: true };
const INACTIVE = [200, { active: false }];
const WORDPRESS = { ...BOTH, linkHeaders: true, active: 'true', issuerSlash: false };
const INDIEKIT = { ...BOTH, badGet: INACTIVE, namesClient: false, promisesIss: false, issuerSlash: false };
const GOBLOG = { ...BOTH, introspection: '/token', badGet: INACTIVE };

export const PROVIDER_KINDS = {
  standard: {},
  'indieauth.com': {
    ...LEGACY,
    sendsIss: false,
    format: 'exact-accept',
    badGet: [400, { error: 'unauthorized' }],
    badCodeStatus: 404,
  },
  wordpress: WORDPRESS,
  'wordpress-later': { ...WORDPRESS, introspectionAuth: 'token' },
  indiekit: INDIEKIT,
  'indiekit-2023': { ...INDIEKIT, legacyGet: false },
  goblog: { ...GOBLOG, redeemsAtAuthorization: false },
  'goblog-2025': { ...GOBLOG, introspectionBroken: true },
  'micro.blog': { ...LEGACY, sendsIss: false },
  'form-only': { ...LEGACY, sendsIss: false, format: 'form' },
};

const FAULTS = {
  hang: () => {},
  down: (response) => response.destroy(),
  garbage: (response) => html(response, '\u0000{"me": <<<'),
  502: (response) => html(response, '<h1>Bad Gateway</h1>', 502),
};

const random = () => randomBytes(18).toString('base64url');
const attribute = (text) => text.replace(/[&"<]/g, (character) => `&#${character.charCodeAt(0)};`);

function html(response, body, status = 200, head = '') {
  response.writeHead(status, { 'Content-Type': 'text/html; charset=utf-8' });
  response.end(
    `<!doctype html><html lang="en"><title>Provider</title><link rel="icon" href="data:,">${head}<main>${body}</main>`,
  );
}

/**
 * A real IndieAuth provider on loopback, with the owner's profile page at `me`. Options are `kind`, any trait of
 * STANDARD, `secret`, and `me` for an owner whose profile is elsewhere. These may be set at any time:
 *
 * - `fault`, `profileFault`: a name in FAULTS, or `(response, call, answer) => {}`, for the endpoints or the profile
 * - `profileLinks`: further `{ rel, href }` for the profile page
 * - `signsInAs`: the `me` that a redeemed code gives
 *
 * `calls` lists every request as `{ kind, method, path, headers, query, form }`, where kind is 'profile', 'metadata',
 * 'authorize', 'redeem' or 'verify'.
 */
export async function startProvider(t, { kind = 'standard', me, secret, ...overrides } = {}) {
  if (!PROVIDER_KINDS[kind]) throw new Error(`No such kind of provider: ${kind}`);
  const traits = { ...STANDARD, ...PROVIDER_KINDS[kind], ...(secret && { introspectionAuth: 'secret' }), ...overrides };
  const tokens = new Map();
  const codes = new Map();

  const origin = await startHttpServer(t, async (request, response) => {
    const { pathname: path, searchParams } = new URL(request.url, origin);
    const body = Buffer.concat(await request.toArray().catch(() => [])).toString();
    const form = Object.fromEntries(new URLSearchParams(body));
    const call = {
      method: request.method,
      path,
      headers: request.headers,
      query: Object.fromEntries(searchParams),
      form,
    };
    call.kind = kindOf(call);
    provider.calls.push(call);
    const fault = call.kind === 'profile' ? provider.profileFault : provider.fault;
    const answer = () => routes[call.kind](call, response);
    if (fault) (FAULTS[fault] ?? fault)(response, call, answer);
    else answer();
  });
  const issuer = traits.issuerSlash ? `${origin}/` : origin;

  const provider = {
    origin,
    issuer,
    me: me ?? `${origin}/`,
    metadataUrl: `${origin}/metadata`,
    authorizationUrl: `${origin}/authorize`,
    tokenUrl: `${origin}/token`,
    calls: [],
    profileLinks: [],
    callsOf: (wanted) => provider.calls.filter((call) => call.kind === wanted),
    /** `exp` is in epoch seconds. Other members go into the provider's answer as they are. */
    issueToken(claims = {}) {
      const token = random();
      const client = traits.namesClient ? 'https://app.example/' : undefined;
      const given = Object.entries(claims).filter(([, value]) => value !== undefined);
      const defaults = { me: provider.me, client_id: client, scope: 'create update delete media' };
      tokens.set(token, { ...defaults, ...Object.fromEntries(given) });
      return token;
    },
    revoke: (token) => tokens.delete(token),
    /** Presses the button without a browser. Resolves to the URL that the browser would be sent back to. */
    async approve(authorizationUrl, decision = 'approve') {
      const body = new URLSearchParams({ ...Object.fromEntries(new URL(authorizationUrl).searchParams), decision });
      const response = await fetch(provider.authorizationUrl, { method: 'POST', body, redirect: 'manual' });
      if (response.status !== 302) throw new Error(`The provider refused: ${await response.text()}`);
      return response.headers.get('location');
    },
  };

  function kindOf({ method, path, form }) {
    if (path === '/metadata') return 'metadata';
    if (method === 'POST' && form.code) return 'redeem';
    if (path === '/authorize') return 'authorize';
    return path === '/token' || path === traits.introspection ? 'verify' : 'profile';
  }

  function send({ headers }, response, status, members) {
    const asForm =
      traits.format === 'form' || (traits.format === 'exact-accept' && headers.accept !== 'application/json');
    const json = JSON.stringify(members);
    response.writeHead(status, { 'Content-Type': asForm ? 'application/x-www-form-urlencoded' : 'application/json' });
    response.end(asForm ? String(new URLSearchParams(JSON.parse(json))) : json);
  }

  function claimsOf(token) {
    const claims = tokens.get(token);
    return claims && !(claims.exp * 1000 <= Date.now()) ? { active: traits.active, ...claims } : undefined;
  }

  function introspect(call, response, bearer) {
    if (traits.introspectionBroken) return send(call, response, 400, { error: 'invalid_request' });
    const allowed = { none: true, token: claimsOf(bearer), secret: bearer === secret }[traits.introspectionAuth];
    if (!allowed) return send(call, response, 401, { error: 'invalid_token' });
    send(call, response, 200, claimsOf(call.form.token) ?? { active: false });
  }

  const routes = {
    profile({ path }, response) {
      if (path !== '/') return html(response, 'Not found', 404);
      const own = {
        metadata: [{ rel: 'indieauth-metadata', href: provider.metadataUrl }],
        legacy: [
          { rel: 'authorization_endpoint', href: provider.authorizationUrl },
          { rel: 'token_endpoint', href: provider.tokenUrl },
        ],
      };
      const links = [...traits.advertises.flatMap((form) => own[form]), ...provider.profileLinks];
      if (traits.linkHeaders)
        response.setHeader(
          'Link',
          links.map(({ rel, href }) => `<${href}>; rel="${rel}"`),
        );
      const head = links.map(({ rel, href }) => `<link rel="${rel}" href="${attribute(href)}">`).join('');
      html(response, '<h1>The owner</h1>', 200, head);
    },

    metadata(call, response) {
      if (!traits.advertises.includes('metadata')) return html(response, 'Not found', 404);
      send(call, response, 200, {
        issuer,
        authorization_endpoint: provider.authorizationUrl,
        token_endpoint: provider.tokenUrl,
        introspection_endpoint: traits.introspection ? origin + traits.introspection : undefined,
        code_challenge_methods_supported: ['S256'],
        authorization_response_iss_parameter_supported: traits.promisesIss || undefined,
      });
    },

    authorize({ method, query, form }, response) {
      const { decision, ...asked } = method === 'POST' ? form : query;
      const required = ['client_id', 'redirect_uri', 'state', 'me', ...(traits.pkce ? ['code_challenge'] : [])];
      const missing = required.find((name) => !asked[name]);
      if (missing) return html(response, `Missing ${missing}`, 400);
      if (!decision) {
        const inputs = Object.entries(asked).map(
          ([name, value]) => `<input type="hidden" name="${attribute(name)}" value="${attribute(value)}">`,
        );
        const buttons =
          '<button name="decision" value="approve">Approve</button><button name="decision" value="deny">Deny</button>';
        return html(
          response,
          `<h1>Sign in</h1><form method="post" action="/authorize">${inputs.join('')}${buttons}</form>`,
        );
      }
      const back = new URL(asked.redirect_uri);
      if (decision === 'approve') {
        const code = random();
        codes.set(code, asked);
        back.searchParams.set('code', code);
      } else back.searchParams.set('error', 'access_denied');
      back.searchParams.set('state', asked.state);
      if (traits.sendsIss) back.searchParams.set('iss', issuer);
      response.writeHead(302, { Location: back.href }).end();
    },

    redeem(call, response) {
      const { form, path } = call;
      if (path === '/authorize' && !traits.redeemsAtAuthorization) return html(response, '<h1>Log in</h1>');
      const asked = codes.get(form.code);
      codes.delete(form.code);
      const challenge = createHash('sha256').update(String(form.code_verifier)).digest('base64url');
      const valid =
        asked &&
        form.grant_type === 'authorization_code' &&
        form.client_id === asked.client_id &&
        form.redirect_uri === asked.redirect_uri &&
        (!traits.pkce || (asked.code_challenge_method === 'S256' && challenge === asked.code_challenge));
      if (!valid) return send(call, response, traits.badCodeStatus, { error: 'invalid_grant' });
      const token = path === '/token' ? provider.issueToken({ scope: asked.scope ?? '' }) : undefined;
      send(call, response, 200, { me: provider.signsInAs ?? provider.me, access_token: token });
    },

    verify(call, response) {
      const bearer = /^Bearer (.+)$/.exec(call.headers.authorization ?? '')?.[1];
      if (call.method === 'POST' && call.path === traits.introspection) return introspect(call, response, bearer);
      if (call.method !== 'GET' || !traits.legacyGet) return html(response, 'Not found', 404);
      if (!bearer) return html(response, '<h1>Token endpoint</h1>');
      const claims = claimsOf(bearer);
      send(call, response, ...(claims ? [200, claims] : traits.badGet));
    },
  };
  return provider;
}
