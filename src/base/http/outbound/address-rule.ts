import ipaddr from 'ipaddr.js';

export type AddressKind = 'public' | 'loopback' | 'internal';

/** The only IPv6 space that is routed on the internet. */
const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR('2000::/3');
const NAT64 = ipaddr.IPv6.parseCIDR('64:ff9b::/96');

/** Whether an IP address is on the internet. Whatever is not known to be counts as internal. */
export function kindOfAddress(address: string): AddressKind {
  if (!ipaddr.isValid(address)) return 'internal';
  // An IPv4 address mapped into IPv6 is judged as itself.
  const ip = ipaddr.process(address);
  if (ip.range() === 'loopback') return 'loopback';
  if (ip instanceof ipaddr.IPv6) {
    // A server with only IPv6 reaches IPv4 sites in this form.
    if (ip.match(NAT64))
      return kindOfAddress(ip.toByteArray().slice(12).join('.')) === 'public' ? 'public' : 'internal';
    if (!ip.match(GLOBAL_UNICAST)) return 'internal';
  }
  return ip.range() === 'unicast' ? 'public' : 'internal';
}

/** Takes a URL's `hostname`, and looks nothing up. */
export function isLoopbackHost(hostname: string): boolean {
  return /^localhost\.?$/.test(hostname) || kindOfAddress(hostname.replace(/^\[|\]$/g, '')) === 'loopback';
}

/** Likewise: a private address, or a name of the kinds that are kept for private networks. */
export function isPrivateHost(hostname: string): boolean {
  const address = hostname.replace(/^\[|\]$/g, '');
  if (ipaddr.isValid(address)) return kindOfAddress(address) !== 'public';
  return /^[^.]+\.?$|\.(localhost|local|lan|internal|home\.arpa)\.?$/.test(hostname);
}
