import { createRequire } from 'node:module';
import { runGuarded, TooComplex } from '../../../base/guard/guard.js';
import { unescapeHtml } from '../../../base/text.js';
import { grammarFor } from './markdown/code-languages.js';

const BLOCK = /(?<=<pre[^<>]*>\s*)(<code class="language-([^" ]+)[^>]*>)([^<]+)(?=<\/code>)/g;
/** The markup for colours is several times the size of the code. */
const MAX_CODE_LENGTH = 50_000;

const require = createRequire(import.meta.url);
// Its own types would bring a browser's globals into the whole program.
const hljs: {
  listLanguages(): string[];
  registerLanguage(name: string, grammar: unknown): void;
  highlight(code: string, options: { language: string; ignoreIllegals?: boolean }): { value: string };
} = require('highlight.js/lib/core');

/** Loads the grammar for a language, with those that it embeds, and gives its name. Undefined if there is none. */
function loadGrammar(language: string): string | undefined {
  const name = grammarFor(language);
  if (!name || hljs.listLanguages().includes(name)) return name;
  const grammar: unknown = require(`highlight.js/lib/languages/${name}`);
  hljs.registerLanguage(name, grammar);
  // Otherwise the colours of the script in a page would depend on which notes came before.
  for (const [, names = ''] of String(grammar).matchAll(/subLanguage: (\[[^\]]*\]|\S+)/g)) {
    for (const [embedded] of names.matchAll(/[\w-]+(?=['"])/g)) loadGrammar(embedded);
  }
  // This compiles it, which must not be cut off half way.
  hljs.highlight('', { language: name });
  return name;
}

/** Colours the blocks of code in sanitised HTML that name their language. The result is as clean as the input. */
export function colourCode(html: string): string {
  return html.replace(BLOCK, (block, tag: string, typed: string, code: string) => {
    // Only a thread has anything left to load here.
    const language = code.length <= MAX_CODE_LENGTH && loadGrammar(typed);
    if (!language) return block;
    const { value } = hljs.highlight(unescapeHtml(code), { language, ignoreIllegals: true });
    return tag + value.replaceAll('&#x27;', "'");
  });
}

/** Code that takes too long stays plain. */
export async function colourCodeSafely(html: string): Promise<string> {
  for (const [, , language = ''] of html.matchAll(BLOCK)) loadGrammar(language);
  return runGuarded({ module: import.meta.url, run: colourCode }, html).catch((error) => {
    if (error instanceof TooComplex) return html;
    throw error;
  });
}
