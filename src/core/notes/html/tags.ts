const list = (names: string): string[] => names.split(/\s+/);

export const VOID_TAGS: readonly string[] = list('br hr img source wbr');
export const ALLOWED_TAGS: readonly string[] = [
  ...VOID_TAGS,
  ...list('a abbr b bdi cite code del dfn em i ins kbd mark q rp rt ruby s samp small span strong sub sup time u var'),
  ...list('blockquote dd details div dl dt figcaption figure h1 h2 h3 h4 h5 h6 li ol p pre summary ul'),
  ...list('audio caption table tbody td tfoot th thead tr video'),
];

/** Blocks stay blocks, or their words would run together. */
export const RENAMED_TAGS: ReadonlyMap<string, string> = new Map([
  ...list('address article aside center fieldset footer form header hgroup legend main nav section').map(
    (name): [string, string] => [name, 'div'],
  ),
  // The page's one h1 is the title.
  ['h1', 'h2'],
  ['acronym', 'abbr'],
  ['menu', 'ul'],
  ['strike', 's'],
  ['tt', 'code'],
  ['xmp', 'pre'],
  ['textarea', 'pre'],
]);

/** Only what is inside these is kept. */
export const UNWRAPPED_TAGS: readonly string[] = list('big col colgroup data font nobr noscript picture');
export const EMBED_TAGS: readonly string[] = list('embed iframe object');
