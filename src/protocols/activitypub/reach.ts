import type { Config } from '../../base/config/config.js';
import { isPrivateHost } from '../../base/http/outbound/address-rule.js';

/** Why no other server could follow the site at its address. It completes "because …". */
export function whyUnfollowable({ BASE_URL, DEV_MODE }: Config): string | undefined {
  const { hostname, protocol } = new URL(BASE_URL);
  if (DEV_MODE) return undefined;
  if (isPrivateHost(hostname)) return 'that address works only on your own machine or network';
  return protocol === 'https:' ? undefined : 'other servers insist on https';
}
