import { verifyToken } from '../../../dist/protocols/indieauth/verify.js';
import { startProvider } from '../../support/provider.js';
import { openSite } from '../../support/site.js';

/** One worker's view of a site. Another with the same DATA_DIR shares nothing with it but the database. */
export async function openWorker(t, env) {
  const site = await openSite(t, { DEV_MODE: 'true', ...env });
  const verify = (token, ip = '127.0.0.1') => verifyToken(site.context, token, ip);
  const status = (token, ip) =>
    verify(token, ip).then(
      () => 200,
      (error) => error.statusCode ?? Promise.reject(error),
    );
  const another = (changes) => openWorker(t, { ...env, DATA_DIR: site.context.config.DATA_DIR, ...changes });
  return { ...site, verify, status, another };
}

export async function siteWithProvider(t, options, env) {
  const provider = await startProvider(t, options);
  return { provider, ...(await openWorker(t, { ADMIN_ME: provider.me, ...env })) };
}

/** Stops the calendar, not the timers. Gives the function that moves it. */
export function holdClock(t) {
  t.mock.timers.enable({ apis: ['Date'], now: Date.now() });
  return (ms) => t.mock.timers.setTime(Date.now() + ms);
}

/** A fault for the test provider: always this answer. */
export function answering(status, body, headers = {}) {
  return (response) => {
    response.writeHead(status, { 'Content-Type': 'application/json', ...headers });
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  };
}

/** Makes the provider keep its answers back until the returned function is called. */
export function holdAnswers(provider) {
  const held = [];
  provider.fault = (_response, call, answer) => (call.kind === 'verify' ? held.push(answer) : answer());
  return () => {
    provider.fault = undefined;
    for (const answer of held) answer();
  };
}
