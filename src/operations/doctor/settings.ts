import { configWarnings, type Settings } from '../../base/config/config.js';
import { isLoopbackHost } from '../../base/http/outbound/address-rule.js';
import { type Finding, ok, warning } from './finding.js';

export function checkReachOfApps({ ADMIN_ME, BASE_URL, DEV_MODE }: Settings): Finding[] {
  const { protocol, hostname } = new URL(BASE_URL);
  const isLocal = isLoopbackHost(hostname);
  if (!ADMIN_ME || DEV_MODE || (!isLocal && protocol === 'https:')) return [];
  const trouble = isLocal ? 'apps on other machines cannot reach it' : 'apps would send their tokens unencrypted';
  const fix = "Set it to the site's public address:";
  return [warning('settings', `BASE_URL is ${BASE_URL}, so ${trouble}.`, fix, ['BASE_URL=https://example.com/'])];
}

function* mismatches(config: Settings): Iterable<Finding> {
  const { protocol, hostname } = new URL(config.BASE_URL);
  const isLocal = isLoopbackHost(hostname);
  if (config.origins.FEDIVERSE_DOMAIN && !config.FEDIVERSE_USERNAME) {
    yield warning(
      'settings',
      'FEDIVERSE_DOMAIN has no effect while the fediverse is off.',
      'Turn it on at /admin/fediverse.',
    );
  }
  if (config.SESSION_SECURE && protocol === 'http:' && !isLocal) {
    yield warning(
      'settings',
      'SESSION_SECURE is on but BASE_URL is http, so browsers will drop the sign-in cookie.',
      'Use https, or remove SESSION_SECURE.',
    );
  }
  if (protocol === 'https:' && !config.TRUST_PROXY) {
    yield warning(
      'settings',
      'BASE_URL is https, so a proxy is in front, but TRUST_PROXY is off: all visitors share one rate limit.',
      'With one proxy that sets X-Forwarded-For:',
      ['TRUST_PROXY=true'],
    );
  }
}

/** For settings that have been read. Those that cannot be are reported by whoever reads them. */
export function checkSettings(config: Settings): Finding[] {
  return [
    ok('settings', `All are valid. The site's address is ${config.BASE_URL}`),
    ...configWarnings(config).map((message) => warning('settings', message)),
    ...checkReachOfApps(config),
    ...mismatches(config),
  ];
}
