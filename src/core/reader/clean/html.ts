import { runGuarded, TooComplex } from '../../../base/guard/guard.js';
import { clip, escapeHtml, oneLine, unescapeHtml } from '../../../base/text.js';
import { parseHtml, writeHtml } from '../../notes/html/tree.js';
import { markDirections } from '../../notes/rendering/html/directions.js';
import { simplify } from '../../notes/rendering/html/simplify.js';
import { keepAllowed } from './allowed.js';
import { withFormulas } from './formulas.js';
import { resolveLinks } from './links.js';
import { nestSoundly } from './nesting.js';
import { lowerHeadings, readable, type Setting } from './readable.js';

/** In characters. `text` is what stays of markup that is too tangled to read. */
export const HTML_LENGTHS = { read: 2_000_000, kept: 300_000, typeset: 1_000_000, text: 10_000 };
/** Pictures and players in one post. */
export const MAX_MEDIA = 300;

// A guarded task must find its parser loaded.
parseHtml('');

function restLink(base: string): string {
  return base ? `<p><a href="${escapeHtml(base)}">Read the rest on its page</a></p>` : '<p>…</p>';
}

export function rewriteHtml({ html, ...setting }: Setting & { html: string }): string {
  const seen = readable(parseHtml(html.slice(0, HTML_LENGTHS.read)), setting);
  lowerHeadings(seen);
  const nodes = simplify(withFormulas(seen), html);
  resolveLinks(nodes, setting.base);
  nestSoundly(nodes);
  markDirections(nodes);
  const whole = keepAllowed(writeHtml(nodes));
  const surplus = [...whole.matchAll(/<(img|video|audio) /g)][MAX_MEDIA];
  const end = Math.min(HTML_LENGTHS.kept, surplus?.index ?? whole.length);
  if (end === whole.length && html.length <= HTML_LENGTHS.read) return whole;
  // The second pass closes what the cut left open.
  return keepAllowed(whole.slice(0, end)) + restLink(setting.base);
}

function firstWords(html: string, base: string): string {
  const text = unescapeHtml(html.slice(0, HTML_LENGTHS.kept).replace(/<[^<>]*>/g, ' '));
  return `<p>${escapeHtml(clip(oneLine(text), HTML_LENGTHS.text))}</p>${restLink(base)}`;
}

async function typesetIfNeeded(html: string): Promise<string> {
  if (!html.includes('<span class="formula')) return html;
  const { typesetSafely } = await import('../../notes/rendering/typesetting.js');
  const typeset = await typesetSafely(html);
  return typeset.length <= HTML_LENGTHS.typeset ? typeset : html;
}

/** Somebody else's HTML as it may be stored. Its MathML is of our own making, and its pictures are still remote. */
export async function cleanHtml(html: string, setting: Setting): Promise<string> {
  if (!html) return '';
  try {
    return await typesetIfNeeded(await runGuarded({ module: import.meta.url, run: rewriteHtml }, { html, ...setting }));
  } catch (error) {
    if (error instanceof TooComplex) return firstWords(html, setting.base);
    throw error;
  }
}
