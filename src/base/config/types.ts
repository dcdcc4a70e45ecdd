import { isIP } from 'node:net';

export interface SettingType<T> {
  /** Completes "It must be …". */
  allowed: string;
  /** A wrong value is not repeated in the complaint, because it may be a secret in the wrong place. */
  mayHoldSecret?: boolean;
  /** Returns undefined for a value that is not allowed. */
  parse(text: string): T | undefined;
}

export const text: SettingType<string> = { allowed: 'text', parse: (value) => value };

export const flag: SettingType<boolean> = {
  allowed: 'true or false',
  parse(value) {
    if (/^(true|yes|on|1)$/i.test(value)) return true;
    return /^(false|no|off|0)$/i.test(value) ? false : undefined;
  },
};

function numeric(kind: string, pattern: RegExp, min: number, max: number): SettingType<number> {
  return {
    allowed: `${kind} from ${min} to ${max}`,
    parse: (value) => (pattern.test(value) && +value >= min && +value <= max ? +value : undefined),
  };
}

export const integer = (min: number, max: number): SettingType<number> => numeric('a whole number', /^\d+$/, min, max);
export const decimal = (min: number, max: number): SettingType<number> => numeric('a number', /^\d*\.?\d+$/, min, max);

export function oneOf<const T extends string>(...choices: T[]): SettingType<T> {
  return {
    allowed: `one of ${choices.join(', ')}`,
    parse: (value) => choices.find((choice) => choice === value.toLowerCase()),
  };
}

export const host: SettingType<string> = {
  allowed: 'an IP address or a host name, with no port',
  parse: (value) => (isIP(value) || /^[a-z\d][a-z\d.-]*$/i.test(value) ? value : undefined),
};

export const username: SettingType<string> = {
  allowed: 'a name of up to 30 letters, digits and underscores, such as ada, with no domain',
  parse: (value) => /^@?(\w(?:[\w.-]{0,28}\w)?)$/.exec(value)?.[1],
};

export const domain: SettingType<string> = {
  allowed: 'a domain such as example.com, with no https:// or path',
  parse: (value) =>
    /^[^\s/@?#\\]+$/.test(value) && URL.canParse(`https://${value}`) ? new URL(`https://${value}`).host : undefined,
};

export const webUrl: SettingType<string> = {
  allowed: 'a full http or https URL with no user name or fragment',
  parse(value) {
    if (!/^https?:\/\/[^\s#]+$/i.test(value) || !URL.canParse(value)) return undefined;
    const url = new URL(value);
    return url.username || url.password ? undefined : url.href;
  },
};

export const siteUrl: SettingType<string> = {
  allowed: 'a full http or https URL with no query, such as https://example.com/ or https://example.com/blog/',
  parse(value) {
    const url = webUrl.parse(value);
    // The path goes into cookies, headers and markup as it is.
    if (!url || !/^https?:\/\/[\w.:[\]-]+(\/[\w.~%@-]+)*\/*$/.test(url)) return undefined;
    return url.replace(/\/*$/, '/');
  },
};

export const profileUrl: SettingType<string> = {
  allowed: 'your profile URL, such as https://example.com/, with no user name, fragment or dot segment',
  parse(value) {
    // `new URL` would silently remove dot segments, which IndieAuth forbids.
    if (/\/(\.|%2e){1,2}(\/|\?|$)/i.test(value)) return undefined;
    return webUrl.parse(/^[a-z\d-]+(\.[a-z\d-]+)+(\/|$)/i.test(value) ? `https://${value}` : value);
  },
};

export const bucketUrl: SettingType<string> = {
  allowed: 'the address of a bucket, such as https://s3.example.com/BUCKET/FOLDER, with no keys or query in it',
  mayHoldSecret: true,
  parse(value) {
    const address = webUrl.parse(value.replaceAll(' ', '%20'));
    if (!address || /[?]|%(?![\da-f]{2})/i.test(address)) return undefined;
    const { protocol, host, pathname } = new URL(address);
    // These show a bucket's address with its name in the host.
    const [, bucket, service = host] =
      /^(.+)\.(s3\b.*\.(?:amazonaws|backblazeb2|wasabisys)\.com|\w+\.digitaloceanspaces\.com)$/.exec(host) ?? [];
    const path = [bucket, ...pathname.split('/')].filter(Boolean).join('/');
    return path ? `${protocol}//${service}/${path}` : undefined;
  },
};

function matching(pattern: RegExp, allowed: string): SettingType<string> {
  return { allowed, mayHoldSecret: true, parse: (value) => (pattern.test(value) ? value : undefined) };
}

export const accessKey = matching(/^[!-~]+$/, 'letters, digits and signs, with no spaces');
export const region = matching(/^[\w-]{1,32}$/, 'the name of a region, such as eu-central-1');
export const ageRecipient = matching(/^age1[a-z\d]{58}$/, 'an age public key: age1 and 58 more letters and digits');

function isProxyRange(entry: string): boolean {
  if (['loopback', 'linklocal', 'uniquelocal'].includes(entry)) return true;
  const [, address = '', bits = '1'] = /^([^/]+)(?:\/(\d+))?$/.exec(entry) ?? [];
  return isIP(address) > 0 && +bits >= 1 && +bits <= (isIP(address) === 4 ? 32 : 128);
}

/** A count of proxies, or their addresses. `true` means one, so that a client cannot name its own address. */
export const proxies: SettingType<number | string[]> = {
  allowed: 'false, true, the number of proxies in front, or their addresses and ranges separated by commas',
  parse(value) {
    if (/^\d$/.test(value)) return +value;
    const trusted = flag.parse(value);
    if (trusted !== undefined) return +trusted;
    const entries = value.split(',').map((entry) => entry.trim());
    return entries.every(isProxyRange) ? entries : undefined;
  },
};
