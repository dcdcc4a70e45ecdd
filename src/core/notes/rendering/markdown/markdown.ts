import { Lexer, Marked } from 'marked';
import { asTyped } from './as-typed.js';
import { backslashes } from './backslashes.js';
import { bareLinks } from './bare-links.js';
import { blocks } from './blocks.js';
import { bracketLinks, showUnusedDefinitions } from './bracket-links.js';
import { dollars } from './dollars.js';
import { emphasis } from './emphasis.js';
import { type Footnotes, footnotes, footnotesHtml } from './footnotes.js';
import { hashtags } from './hashtags.js';
import { closedTagsIn, isIndentedHtml, rawHtml, unindentTags } from './raw-html.js';

interface Facts {
  closedTags: Set<string>;
  isIndentedHtml: boolean;
  hashtags: string[];
  usedAddresses: Set<string>;
  /** Absent where the text can have none, which saves looking for them. */
  footnotes: Footnotes | undefined;
}

function factsOf(source: string): Facts {
  const closedTags = closedTagsIn(source);
  return {
    closedTags,
    isIndentedHtml: isIndentedHtml(source, closedTags),
    hashtags: [],
    usedAddresses: new Set(),
    footnotes: source.includes('[^') ? new Map() : undefined,
  };
}

/** Parsing is synchronous, so one parser serves all notes and this holds the facts of the current one. */
let current = factsOf('');

const marked = new Marked(
  { gfm: true, breaks: true },
  blocks,
  emphasis,
  asTyped,
  backslashes,
  dollars,
  bareLinks,
  bracketLinks((href) => current.usedAddresses.add(href)),
  footnotes(() => current.footnotes),
  hashtags((name) => current.hashtags.push(name)),
  rawHtml(() => current),
);

/** GFM, but for the departures in docs/reference/notes.md. The HTML still has to be sanitised. */
export function renderMarkdown(typed: string): { html: string; hashtags: string[] } {
  // A browser puts this before whatever is copied from a page.
  const source = typed.replace(/^\uFEFF|^<meta charset=[^<>]*>(?=<)/, '');
  current = factsOf(source);
  const lexer = new Lexer({ ...marked.defaults });
  const tokens = lexer.lex(current.isIndentedHtml ? unindentTags(source) : source);
  if (Object.keys(tokens.links).length > 0) showUnusedDefinitions(lexer, tokens, current.usedAddresses);
  const html = marked.parser(tokens);
  const notes = current.footnotes ? footnotesHtml(current.footnotes, (inner) => marked.parser(inner)) : '';
  return { html: html + notes, hashtags: current.hashtags };
}
