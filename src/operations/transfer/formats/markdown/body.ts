import { textAt } from '../../../../core/notes/json-paths.js';
import type { Properties } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { outsideCode } from '../../links.js';
import { propertiesOf } from '../../post.js';
import type { Reading } from '../../reading.js';
import { withoutUnusedDefinitions } from '../../text/definitions.js';
import type { Page } from './page.js';
import { mentions } from './pelican/settings.js';
import type { Site } from './site.js';
import { expandTemplates } from './templates.js';
import { unwrap } from './unwrap.js';

const GUESSED_TAGS =
  "The site's own template tags cannot be run. These became the picture, link or text that they held, so look at a post with each";
const LOCKED_PART = /\{[{%][<%-]?\s*(hugo-)?(encrypt\w*|private|secret)\b/i;
const LOOP = /\{%-?\s*for\s/;

function inProse(markdown: string, pattern: RegExp): boolean {
  let isFound = false;
  outsideCode(markdown, (prose) => {
    isFound ||= pattern.test(prose);
    return prose;
  });
  return isFound;
}

function keepsBreaks({ generator, config, program = '' }: Site): boolean {
  if (generator === 'hexo') return config.inside('marked').yesOrNo('breaks') !== false;
  if (generator === 'pelican') return ['MARKDOWN', 'MD_EXTENSIONS'].some((name) => mentions(config, name, /nl2br/));
  const goldmark = config.inside('markup').inside('goldmark').inside('renderer');
  return (
    Boolean(goldmark.yesOrNo('hardWraps') || config.inside('kramdown').yesOrNo('hard_wrap')) ||
    /\bbreaks\s*:\s*true|remark-breaks/.test(program)
  );
}

/** A file's text as a note's content, with what the text says about who may see it. */
export function bodyOf({ report }: Reading, site: Site, { path }: ArchiveFile, page: Page, body: string): Properties {
  const lookUp = (name: string): string => {
    const [first = '', ...rest] = name.split('.');
    const fields = first === 'site' ? site.config : page.fields;
    const [key = '', ...deeper] = /^(site|page)$/.test(first)
      ? rest
      : site.generator === 'eleventy'
        ? [first, ...rest]
        : [];
    return textAt(fields.get(key), ...deeper);
  };
  const markdown = expandTemplates(body.replace(/^\s*\n/, '').trimEnd(), {
    lookUp,
    onGuess: (tag) => report.tally(GUESSED_TAGS, tag),
    isMdx: /\.mdx$/i.test(path),
  })
    .replace(/^\s*\n/, '')
    .trimEnd();
  const isLocked = inProse(body, LOCKED_PART);
  const isList = page.isPage && inProse(markdown, LOOP);
  if (isLocked) report.warn({ file: path }, 'A part of it was hidden or behind a password, so it comes in private.');
  if (isList)
    report.warn({ file: path }, 'A template made this page, so it comes in as a draft. Rewrite or delete it.');
  const footnotes = site.generator === 'hugo' || site.generator === 'jekyll';
  return propertiesOf({
    content: withoutUnusedDefinitions(keepsBreaks(site) ? markdown : unwrap(markdown), { footnotes }),
    visibility: isLocked && 'private',
    'post-status': isList && 'draft',
  });
}
