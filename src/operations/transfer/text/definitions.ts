import { outsideCode } from '../links.js';

const LINK = /^ {0,3}\[(?!\^)([^[\]\n]+)\]:[ \t]*(?:\n[ \t]+)?(?:<[^<>\n]*>|\S+)(?:[ \t]+["'(].*["')])?[ \t]*$\n?/gm;
const FOOTNOTE = /^ {0,3}\[(\^[^[\]\s]+)\]:.*(?:\n+(?: {4}|\t).*)*\n?/gm;
const ABBREVIATION = /^\*\[[^[\]\n]+\]:.*\n?/gm;
const USE = /(?<!^ {0,3})\[([^[\]]{1,999})\]|\[([^[\]]{1,999})\](?!:)/gm;

function normal(label: string): string {
  return label
    .trim()
    .replace(/[\s>]+/g, ' ')
    .toLowerCase();
}

/** A note shows a definition that nothing uses, since it may have been meant as text. Generators show none. */
export function withoutUnusedDefinitions(markdown: string, { footnotes = false } = {}): string {
  if (!markdown.includes(']:')) return markdown;
  const wanted = new Set([...markdown.matchAll(USE)].map(([, inside, first]) => normal(inside ?? first ?? '')));
  // Of two with one label, the first counts.
  const ifUsed = (definition: string, label: string): string => (wanted.delete(normal(label)) ? definition : '');
  return outsideCode(markdown, (prose) => {
    const rest = prose.replace(LINK, ifUsed).replace(ABBREVIATION, '');
    return footnotes ? rest.replace(FOOTNOTE, ifUsed) : rest;
  }).trimEnd();
}
