import { counted } from '../../base/quantities.js';

export type Check =
  | 'settings'
  | 'data'
  | 'database'
  | 'profile'
  | 'endpoints'
  | 'micropub'
  | 'provider'
  | 'token'
  | 'backups'
  | 'restore'
  | 'fediverse'
  | 'accounts'
  | 'following'
  | 'notifications';

export interface Finding {
  check: Check;
  status: 'ok' | 'skipped' | 'warning' | 'failure';
  message: string;
  /** What to change, where the message does not already say it. */
  fix?: string;
  /** Settings or markup to copy, one line each. */
  paste?: string[];
}

/** In the order of the chain. */
export const CHECK_TITLES: Record<Check, string> = {
  settings: 'Settings',
  data: 'Data folder',
  database: 'Database',
  profile: 'Profile page',
  endpoints: 'Endpoints',
  micropub: 'Micropub link',
  provider: 'Provider',
  token: 'Token',
  backups: 'Backups',
  restore: 'Restore',
  fediverse: 'Fediverse',
  accounts: 'Cross-posting',
  following: 'Following',
  notifications: 'Notifications',
};

/** These say nothing on a site that does not use them. */
const OPTIONAL: Check[] = ['restore', 'fediverse', 'accounts', 'following', 'notifications'];

function maker(status: Finding['status']) {
  return (check: Check, message: string, fix?: string, paste?: string[]): Finding => ({
    check,
    status,
    message,
    fix,
    paste,
  });
}

export const ok = maker('ok');
export const skipped = maker('skipped');
export const warning = maker('warning');
export const failure = maker('failure');

/** Puts findings in order, and marks the checks that an earlier finding kept from running. */
export function completed(findings: Finding[]): Finding[] {
  return (Object.keys(CHECK_TITLES) as Check[]).flatMap((check) => {
    const own = findings.filter((finding) => finding.check === check);
    return own.length > 0 || OPTIONAL.includes(check) ? own : [skipped(check, 'Depends on an earlier step.')];
  });
}

export function hasFailure(findings: Finding[]): boolean {
  return findings.some(({ status }) => status === 'failure');
}

export function summarise(findings: Finding[]): string {
  const counts = (['failure', 'warning'] as const).flatMap((wanted) => {
    const count = findings.filter(({ status }) => status === wanted).length;
    return count === 0 ? [] : [counted(count, wanted)];
  });
  return counts.length > 0 ? `Found ${counts.join(' and ')}.` : 'Everything that was checked is in order.';
}
