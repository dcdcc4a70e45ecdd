import { UserError } from '../../../../base/errors.js';
import { MAX_NESTING } from '../../limits.js';
import { directive } from './directive.js';
import { footnoteLabel, inline, type Names } from './inline.js';
import { type Block, endOfParagraph, fenced, fieldsFrom, hanging, indentedFrom, quoted } from './lines.js';
import { table } from './table.js';

const RULE = /^([!-/:-@[-`{-~])\1+$/;
const ITEM = /^(?:([-*+•])|\(?(\d+|#|[a-z])[.)])(?: +|$)/;
const TARGET = /^ *(?:\.\. +_(`[^`\n]+`|[^:\n]+):|__(?= ))(.*(?:\n +\S+$)*)/gm;
const SUBSTITUTION = /^\.\. +\|([^|]+)\| +([\w-]+):: *(.*)/;

/** A reStructuredText document as Markdown. Nothing that it includes is read. */
export class RstDocument {
  readonly #names: Names = {
    targets: new Map(),
    anonymous: [],
    substitutions: new Map(),
    unnamed: { references: 0, notes: 0 },
  };
  /** The ways in which headings are adorned. Their order gives their levels. */
  readonly #styles: string[] = [];
  readonly #lines: string[];
  #depth = 0;

  constructor(
    text: string,
    private readonly onUnknown: (directive: string) => void,
  ) {
    const untabbed = (line: string): string =>
      line.split('\t').reduce((left, right) => left.padEnd((left.length | 7) + 1) + right);
    this.#lines = text.split('\n').map((line) => untabbed(line).trimEnd());
    for (const [, name = '_', written = ''] of this.#lines.join('\n').matchAll(TARGET)) {
      const address = written.trim().startsWith('`') ? written.trim() : written.replace(/\s/g, '');
      if (name === '_') this.#names.anonymous.push(address);
      else this.#names.targets.set(name.replaceAll('`', '').toLowerCase(), address);
    }
    for (const [index, line] of this.#lines.entries()) {
      const [, name, kind = '', argument = ''] = SUBSTITUTION.exec(line) ?? [];
      if (name)
        this.#names.substitutions.set(name, this.#directive(kind, argument, indentedFrom(this.#lines, index + 1)[0]));
    }
  }

  /** Its title as Markdown, the fields under that, and the rest. */
  read(): { title: string; fields: Map<string, string>; body: string } {
    const lines = this.#lines;
    const next = (from: number): number => lines.findIndex((line, index) => index >= from && line !== '');
    // Comments and definitions may stand above it.
    const first = lines.findIndex((line) => /^(?!\.\.( |$))\S/.test(line));
    const [heading = '', afterTitle = 0] = this.#heading(lines, first) ?? [];
    const [subtitle = '', afterSubtitle = afterTitle] = this.#heading(lines, next(afterTitle)) ?? [];
    const fields = new Map<string, string>();
    let start = afterSubtitle;
    // Blank lines may part them.
    for (
      let [found, end] = fieldsFrom(lines, next(start));
      found.size > 0;
      [found, end] = fieldsFrom(lines, next(end))
    ) {
      for (const [name, value] of found) fields.set(name, value);
      start = end;
    }
    const body = [subtitle, this.#blocks(lines.slice(start))].filter(Boolean).join('\n\n');
    return { title: heading.replace(/^#+ /, ''), fields, body };
  }

  inline(text: string): string {
    return inline(this.#names, [text]);
  }

  #blocks(lines: string[]): string {
    if (++this.#depth > MAX_NESTING) throw new UserError(`It is nested more than ${MAX_NESTING} levels deep.`);
    const blocks: string[] = [];
    for (let at = 0; at < lines.length; ) {
      const [markdown, end] = lines[at] ? this.#block(lines, at) : ['', at + 1];
      if (markdown) blocks.push(markdown);
      at = end;
    }
    this.#depth--;
    return blocks.join('\n\n');
  }

  #block(lines: string[], at: number): Block {
    const line = lines[at] ?? '';
    if (line.startsWith(' ')) {
      const [inner, end] = indentedFrom(lines, at);
      return [quoted(this.#blocks(inner)), end];
    }
    if (/^(\.\.|__)( |$)/.test(line)) return this.#explicit(lines, at);
    const found = table(this.#names, lines, at) ?? this.#heading(lines, at) ?? this.#list(lines, at);
    if (found) return found;
    const end = endOfParagraph(lines, at);
    if (RULE.test(line) && line.length > 3) return ['---', at + 1];
    if (line.startsWith('>>> ')) return [fenced(lines.slice(at, end), 'python'), end];
    if (/^\|( |$)/.test(line))
      return [
        lines
          .slice(at, end)
          .map((one) => this.inline(one.replace(/^\|/, '')))
          .join('<br>'),
        end,
      ];
    return this.#paragraph(lines, at);
  }

  #heading(lines: string[], at: number): Block | undefined {
    const hasOverline = RULE.test(lines[at] ?? '');
    const [text = '', rule = ''] = lines.slice(at + Number(hasOverline), at + 3);
    if (!text || !RULE.test(rule) || rule.length < Math.min(text.length, 4)) return undefined;
    const style = `${rule[0]}${hasOverline}`;
    if (!this.#styles.includes(style)) this.#styles.push(style);
    return [
      `${'#'.repeat(Math.min(this.#styles.indexOf(style) + 1, 6))} ${this.inline(text)}`,
      at + (hasOverline ? 3 : 2),
    ];
  }

  #list(lines: string[], start: number): Block | undefined {
    const items: string[] = [];
    let at = start;
    for (let mark = ITEM.exec(lines[at] ?? ''); mark; mark = ITEM.exec(lines[at] ?? '')) {
      const [lead, bullet, number = ''] = mark;
      const [rest, end] = indentedFrom(lines, at + 1);
      const text = this.#blocks([(lines[at] ?? '').slice(lead.length), ...rest]);
      items.push(hanging(bullet ? '- ' : `${Number(number) || items.length + 1}. `, text));
      at = end;
    }
    return items.length > 0 ? [items.join('\n'), at] : undefined;
  }

  /** With what is indented under it: code after `::`, or a term's definition. */
  #paragraph(lines: string[], at: number): Block {
    let end = at + 1;
    while (/^\S/.test(lines[end] ?? '')) end++;
    const text = lines.slice(at, end).join(' ');
    const [inner, after] = indentedFrom(lines, end);
    if (text.endsWith('::') && inner.some(Boolean))
      return [`${this.inline(text.replace(/(^| )::$|:$/, ''))}\n\n${fenced(inner)}`.trim(), after];
    if (!lines[end] || end > at + 1) return [this.inline(text), end];
    return [`${this.inline(text)}\n\n${quoted(this.#blocks(inner))}`, after];
  }

  /** A directive or footnote. Anything else is a comment, or defines a name. */
  #explicit(lines: string[], at: number): Block {
    const line = lines[at] ?? '';
    const [inner, end] = line === '..' && !lines[at + 1] ? [[], at + 1] : indentedFrom(lines, at + 1);
    const [, name, argument = ''] = /^\.\. +([\w-]+) ?::(?: +(.*))?$/.exec(line) ?? [];
    if (name) return [this.#directive(name, argument, inner), end];
    const [, label, text = ''] = /^\.\. +\[([^\]\s]+)\] *(.*)/.exec(line) ?? [];
    return [
      label ? hanging(`${footnoteLabel(this.#names, label, 'notes')}: `, this.#blocks([text, ...inner]), 4) : '',
      end,
    ];
  }

  #directive(name: string, argument: string, inner: string[]): string {
    const nesting = { blocks: (lines: string[]) => this.#blocks(lines), onUnknown: this.onUnknown };
    return directive(name.toLowerCase(), argument, inner, nesting);
  }
}
