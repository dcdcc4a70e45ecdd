import type { Summary } from './report.js';

type AdvisedOption = 'fetchMedia' | 'author' | 'permalink' | 'encoding';

interface Advice {
  /** As reports have it. */
  command: string;
  /** For the admin, which has fields in place of flags. */
  page: string;
  /** The option with which importing the same file again would help. */
  option?: AdvisedOption;
}

/** All that a report says about the command's flags. */
export const ADVICE = {
  fetchLinked: {
    command: 'To copy them, import again with --fetch-media.',
    page: 'To copy them, tick “Download the media” below.',
    option: 'fetchMedia',
  },
  tryFetching: { command: 'or try --fetch-media', page: 'or tick “Download the media” below', option: 'fetchMedia' },
  fetchToMend: { command: 'Try --fetch-media.', page: 'Try with “Download the media” ticked.', option: 'fetchMedia' },
  lookFirst: { command: 'import with --as-drafts', page: 'import them as drafts' },
  chooseAuthor: {
    command: `Say whose to import with --author NAME, or --author "*" for everyone's.`,
    page: 'Give a name under “Whose posts” below, or * for everyone’s.',
    option: 'author',
  },
  noAuthor: { command: 'so leave --author out', page: 'so leave “Whose posts” empty', option: 'author' },
  givePattern: {
    command: 'Import again with their pattern, such as --permalink /posts/:slug/,',
    page: 'Give their pattern under “Old addresses” below, such as /posts/:slug/,',
    option: 'permalink',
  },
  correctPattern: {
    command: 'import again with --permalink PATTERN',
    page: 'give their pattern under “Old addresses” below',
    option: 'permalink',
  },
  checkPattern: { command: 'the names in --permalink', page: 'the names under “Old addresses”', option: 'permalink' },
  unusedPattern: { command: '--permalink was not used', page: '“Old addresses” was not used' },
  ghostAddress: {
    command: 'Import it with its content folder beside it, or with --permalink https://OLD-SITE/:slug/ --fetch-media.',
    page: 'Zip it together with its content folder, or give https://OLD-SITE/:slug/ under “Old addresses” below and tick “Download the media”.',
    option: 'permalink',
  },
  doubtEncoding: { command: '(see --encoding)', page: '(see “Code page” below)', option: 'encoding' },
  nameEncoding: {
    command: 'name its code page with --encoding',
    page: 'give its “Code page” below',
    option: 'encoding',
  },
  unpack: { command: 'Unpack it, and import the folder.', page: 'Unpack it, and upload the folder as a plain zip.' },
} satisfies Record<string, Advice>;

const ALL: Advice[] = Object.values(ADVICE);

export function inPageWords(text: string): string {
  return ALL.reduce((said, { command, page }) => said.replaceAll(command, page), text);
}

/** The options that an import's report, or its error, advises. */
export function optionsAdvisedIn(outcome: Summary | string): AdvisedOption[] {
  const said =
    typeof outcome === 'string'
      ? [outcome]
      : [...outcome.notices, ...[...outcome.failures, ...outcome.warnings].map(({ reason }) => reason)];
  return ALL.flatMap(({ command, option }) => (option && said.some((text) => text.includes(command)) ? [option] : []));
}
