const SEPARATOR = /(?:^|\s)(?:[-–—·•»‹›/]|::)(?:\s|$)|[|｜]/;

/** The parts of `Tea | Ada's blog`. One is empty where a template had nothing to put there. */
export function partsOf(title: string): string[] {
  return title.split(SEPARATOR).map((part) => part.trim());
}

/** For comparing texts that may differ in case, spacing and punctuation. */
export function bare(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

const PLACEHOLDER =
  /\{\{.*\}\}|%%\w+%%|^(undefined|null|untitled( document)?|react app|https?:\/\/\S+|(\d+\.){3}\d+\/?)$/i;
/** What these sites call any page that they will not show. */
const SLOGAN =
  /^(YouTube|Instagram|Facebook|Reddit - (Dive into anything|The heart of the internet)|TikTok - Make Your Day)$/;

/** Whether a title lacks the part that would be about its page, as ` - YouTube` does. */
export function isHollow(title: string): boolean {
  const [first = ''] = partsOf(title);
  return first === '' || PLACEHOLDER.test(first) || SLOGAN.test(title);
}

const HOME = /^(\/(en|de|fr|es|it|pt|nl|pl|ru|ja|zh|ko)(-[a-z]+)?)?(\/(index|default|home)(\.\w+)?)?\/?$/i;

export function isHomePage(url: string): boolean {
  const { pathname, search } = new URL(url);
  return HOME.test(pathname) && search === '';
}

/** Whether a page deep in a site is only called what its host is. */
export function namesOnlyHost(title: string, url: string): boolean {
  const host = new URL(url).hostname.replace(/^www\./, '');
  return !isHomePage(url) && [host, ...host.split('.').slice(0, -1)].map(bare).includes(bare(title));
}
