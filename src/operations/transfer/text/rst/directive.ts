import { isWebUrl } from '../../../../base/http/urls.js';
import { embedAddress } from '../embeds.js';
import { escapeInline, linkTarget } from '../plain.js';
import { fenced, fieldsFrom, quoted } from './lines.js';

const ADMONITION = /^(note|tip|hint|important|attention|caution|warning|danger|error)$/;
const QUOTATION = /^(epigraph|highlights|pull-quote|admonition|topic|sidebar)$/;
/** These only tell docutils what to do. */
const UNSEEN = /^(contents|sectnum|role|default-role|class|meta|title|header|footer|target-notes|highlight)$/;

/** What a directive's content needs. */
export interface Nesting {
  blocks(lines: string[]): string;
  /** Hears of a directive that is not known here, and that only leaves its words. */
  onUnknown(name: string): void;
}

function image(address: string, options: Map<string, string>): string {
  const picture = `![${escapeInline(options.get('alt') ?? '')}](${linkTarget(address)})`;
  const target = options.get('target');
  return target && !target.endsWith('_') ? `[${picture}](${linkTarget(target)})` : picture;
}

/** `inner` is the lines under `.. name:: argument`. */
export function directive(name: string, argument: string, inner: string[], { blocks, onUnknown }: Nesting): string {
  const [options, end] = fieldsFrom(inner, 0);
  const content = inner.slice(end);
  const together = (...parts: string[]): string => parts.filter(Boolean).join('\n\n');
  if (UNSEEN.test(name)) return '';
  if (/^(code|code-block|sourcecode|parsed-literal)$/.test(name)) return fenced(content, argument.replace(/\s.*/, ''));
  if (name === 'image' || name === 'figure') return together(image(argument, options), blocks(content));
  if (name === 'math') return `$$\n${[argument, ...content].filter(Boolean).join('\n')}\n$$`;
  if (name === 'raw') return argument === 'html' ? content.filter(Boolean).join('\n') : '';
  if (name === 'replace') return blocks([argument, ...content]);
  if (name === 'container') return blocks(content);
  if (ADMONITION.test(name))
    return quoted(together(`**${name.charAt(0).toUpperCase()}${name.slice(1)}**`, blocks([argument, ...content])));
  const embedded = isWebUrl(argument) ? argument : embedAddress(name, new Map([['id', argument]]));
  if (!embedded && !QUOTATION.test(name) && !/^(list-)?table$|^rubric$/.test(name)) onUnknown(name);
  const title = argument || options.get('title');
  const shown = together(embedded ? `<${embedded}>` : title ? `**${escapeInline(title)}**` : '', blocks(content));
  return QUOTATION.test(name) ? quoted(shown) : shown;
}
