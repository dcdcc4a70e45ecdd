import { createRequire } from 'node:module';
import { codeOf } from '../../../base/errors.js';
import { runGuarded, TooComplex } from '../../../base/guard/guard.js';
import { unescapeHtml } from '../../../base/text.js';

const BLOCK = /(?<=<pre[^<>]*>\s*)(<code class="language-([^" ]+)[^>]*>)([^<]+)(?=<\/code>)/g;
/** The markup for colours is several times the size of the code. */
const MAX_CODE_LENGTH = 50_000;

/** A grammar knows its other names only once it is loaded, so the usual ones are listed here. */
const OTHER_NAMES = {
  bash: 'sh zsh ksh fish',
  c: 'h',
  clojure: 'clj edn',
  coffeescript: 'coffee',
  cpp: 'c++ cc cxx hpp',
  csharp: 'cs c#',
  diff: 'patch',
  django: 'jinja jinja2 liquid njk nunjucks',
  dockerfile: 'docker containerfile',
  dos: 'bat batch cmd',
  elixir: 'ex exs',
  erlang: 'erl',
  fsharp: 'fs f#',
  go: 'golang',
  graphql: 'gql',
  handlebars: 'hbs mustache',
  haskell: 'hs',
  ini: 'toml cfg conf',
  javascript: 'js jsx mjs cjs node',
  json: 'jsonc json5',
  kotlin: 'kt kts',
  latex: 'tex',
  lisp: 'elisp emacs-lisp',
  makefile: 'make mk',
  markdown: 'md mdx',
  objectivec: 'objc objective-c obj-c',
  ocaml: 'ml',
  perl: 'pl',
  pgsql: 'postgres postgresql',
  powershell: 'ps ps1 pwsh',
  protobuf: 'proto',
  python: 'py python3',
  ruby: 'rb',
  rust: 'rs',
  scss: 'sass',
  shell: 'console shell-session shellsession',
  sql: 'mysql sqlite',
  typescript: 'ts tsx',
  vbnet: 'vb',
  x86asm: 'asm nasm',
  xml: 'html xhtml svg rss atom plist vue svelte astro',
  yaml: 'yml',
};
const GRAMMAR_NAMES = new Map(
  Object.entries(OTHER_NAMES).flatMap(([name, others]) => others.split(' ').map((other) => [other, name])),
);

const require = createRequire(import.meta.url);
// Its own types would bring a browser's globals into the whole program.
const hljs: {
  listLanguages(): string[];
  registerLanguage(name: string, grammar: unknown): void;
  highlight(code: string, options: { language: string; ignoreIllegals?: boolean }): { value: string };
} = require('highlight.js/lib/core');

/** Loads the grammar for a language, with those that it embeds, and gives its name. Undefined if there is none. */
function loadGrammar(language: string): string | undefined {
  const typed = language.toLowerCase().replace(/[:{,].*/, '');
  const name = GRAMMAR_NAMES.get(typed) ?? typed;
  if (hljs.listLanguages().includes(name)) return name;
  if (!/^[a-z\d-]{1,30}$/.test(name)) return undefined;
  let grammar: unknown;
  try {
    grammar = require(`highlight.js/lib/languages/${name}`);
  } catch (error) {
    if (codeOf(error) === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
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
export function colourCode({ html, grammars }: { html: string; grammars: Map<string, string | undefined> }): string {
  return html.replace(BLOCK, (block, tag: string, typed: string, code: string) => {
    const known = grammars.get(typed);
    // Only a thread has anything left to load here.
    const language = known && code.length <= MAX_CODE_LENGTH && loadGrammar(known);
    if (!language) return block;
    const { value } = hljs.highlight(unescapeHtml(code), { language, ignoreIllegals: true });
    return tag + value.replaceAll('&#x27;', "'");
  });
}

/** Code that takes too long stays plain. */
export async function colourCodeSafely(html: string): Promise<string> {
  const languages = new Set([...html.matchAll(BLOCK)].map(([, , language = '']) => language));
  const grammars = new Map([...languages].slice(0, 30).map((language) => [language, loadGrammar(language)]));
  return runGuarded({ module: import.meta.url, run: colourCode }, { html, grammars }).catch((error) => {
    if (error instanceof TooComplex) return html;
    throw error;
  });
}
