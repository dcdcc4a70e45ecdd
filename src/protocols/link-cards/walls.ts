import type { CheerioAPI } from 'cheerio';
import { percentDecode } from '../../base/http/urls.js';
import { oneLine } from '../../base/text.js';
import { bare, isHomePage } from './titles.js';
import { speaksOfRefusal, wallPhraseIn } from './wall-words.js';

const WALL_NAME = new RegExp(
  `^(${[
    '(collect|cookie|gdpr)?consent|guce|cookies?(wall|absent)|privacy(gate|wall)|age(gate|check|verification)',
    '(wp|service)?login|logon|signin|signup|register|sso|saml2?|oauth2?|auth(wall|orize|enticate)?|accounts|passport',
    '(show)?captcha|challenge|checkpoint|sorry|blocked|(access)?denied|paywall|subscribe',
    '40[34]|(page)?notfound|errors?|unavailable|unsupported(browser)?|maintenance|suspendedpage',
  ].join('|')})$`,
);
/** Parameters that say where a reader came from, and not where to send them back to. */
const ORIGIN = /^(utm_|ref|source|via$|(rd|redirected_?)?from$)/i;
const CHECK = [
  '.g-recaptcha, .h-captcha, .cf-turnstile, #challenge-form, #px-captcha, #anubis_challenge',
  'form[action*=captcha i], form[action*=consent i], iframe[src*=captcha i]',
].join();
/** In characters. A wall has little else to say. */
const BRIEF = 1000;

/** Its subdomains, and the parts of its path. */
function namesIn({ hostname, pathname }: URL): string[] {
  return [...hostname.split('.').slice(0, -2), ...pathname.replace(/\.\w+$/, '').split('/')].map(bare);
}

function promisesReturn(to: URL, from: URL): boolean {
  const way = percentDecode(from.pathname === '/' ? `//${from.host}` : from.pathname);
  return [...to.searchParams].some(([name, value]) => !ORIGIN.test(name) && percentDecode(value).includes(way));
}

/** Whether redirects have led away from the page: to a wall, or to the site's front door. `chain` has every address. */
export function isDiverted(chain: string[]): boolean {
  const earlier = chain.map((url) => new URL(url));
  const last = earlier.pop();
  const [asked] = earlier;
  if (!last || !asked) return false;
  if (namesIn(last).some((name) => WALL_NAME.test(name) && !namesIn(asked).includes(name))) return true;
  if (last.pathname === asked.pathname && last.pathname !== '/') return false;
  const siteOf = ({ host }: URL): string => host.replace(/^www\./, '');
  return earlier.some(
    (url) =>
      (url.pathname !== last.pathname && promisesReturn(last, url)) ||
      (isHomePage(last.href) && !isHomePage(url.href) && siteOf(url) === siteOf(last)),
  );
}

interface Facts {
  url: string;
  titles: string[];
  isArticle: boolean;
  /** It has a title for sharing, which a bot check does not trouble to. */
  isShared: boolean;
  isDescribed: boolean;
}

/** Whether a page has little to say but to ask for something, or to refuse. */
function isBriefWall($: CheerioAPI, { titles, isShared, isDescribed }: Facts): boolean {
  const text = oneLine($('body').text());
  if (text.length > BRIEF) return false;
  if ($('input[type=password i]').length > 0) return true;
  return !isShared && ($(CHECK).length > 0 || (!isDescribed && speaksOfRefusal([...titles, text].join(' '))));
}

/** Whether a page stands in for the one at its address. Scripts and styles must be gone from `$`. */
export function isWall($: CheerioAPI, facts: Facts): boolean {
  const { url, titles, isArticle } = facts;
  if (!isArticle && isBriefWall($, facts)) return true;
  const phrase = titles.map(wallPhraseIn).find(Boolean);
  if (!phrase) return false;
  // An essay can be called "Access denied". Any one of these signs may be a wall's too.
  const isInAddress = bare(percentDecode(new URL(url).pathname)).includes(bare(phrase).slice(0, 12));
  return [isArticle, isInAddress, oneLine($('p').text()).length > 2 * BRIEF].filter(Boolean).length < 2;
}
