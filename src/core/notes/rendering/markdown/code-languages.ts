import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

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
  plaintext: 'text txt plain none',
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

const files = readdirSync(dirname(createRequire(import.meta.url).resolve('highlight.js/lib/languages/c')));
const GRAMMARS = new Map([
  ...files.map((file) => file.replace(/\..*/, '')).map((name) => [name, name] as const),
  ...Object.entries(OTHER_NAMES).flatMap(([name, others]) => others.split(' ').map((other) => [other, name] as const)),
]);

/** The name of highlight.js's grammar for what follows a fence, such as `JS` or `rust,ignore`. */
export function grammarFor(language: string): string | undefined {
  return GRAMMARS.get(language.toLowerCase().replace(/[\s:{,].*/, ''));
}
