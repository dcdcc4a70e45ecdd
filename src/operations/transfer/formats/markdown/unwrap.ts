const FENCE = /^(`{3,}|~{3,}|\$\$$)/;
/** A line that cannot go on from the one before: a heading, rule, list item, definition, HTML block or template tag. */
const STARTS_BLOCK =
  /^(#{1,6}(\s|$)|[-+*](\s|$)|[-=*_\s]+$|\[[^\]]+\]:|:\s|\{[%:]|\{\{[<%]|<(?!\/?(a|abbr|b|code|em|i|img|span|strong|sub|sup)\b|https?:))/i;
const NUMBERED = /^\d{1,9}[.)](\s|$)/;
const TAKES_NO_MORE = /^(([-+*] +)?#{1,6}(\s|$)|[-=*_\s]+$|\[(?!\^)[^\]]+\]:|\{[%:]|\{\{[<%])/;
const HTML_BLOCK = /^<(?!(a|abbr|b|code|em|i|img|span|strong|sub|sup)\b|https?:)|^<[a-z]+(\s[^<>]*)?>\s*$/i;
const TABLE_RULE = /^(?=.*\|)(?=.*-)[-:|\s]+$/;
const UNSPACED = /^[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}，：；！？]{2}$/u;

/**
 * Joins the lines of hard-wrapped paragraphs. Static site generators show a line end as a space, and we show it
 * as a break. Code, tables, HTML blocks and breaks that the author asked for stay as they are.
 */
export function unwrap(markdown: string): string {
  const lines = markdown.split('\n').map((line) => {
    const lead = /^[ \t>]*/.exec(line)?.[0] ?? '';
    return { line, text: line.slice(lead.length), quotes: lead.split('>').length, isIndented: /( {4}|\t)$/.test(lead) };
  });
  const pieces: string[] = [];
  /** Set inside code and HTML: whether a line is their last. */
  let ends: ((text: string) => boolean) | undefined;
  let paragraph: { quotes: number } | undefined;
  let isInList = false;

  for (const [index, { line, text, quotes, isIndented }] of lines.entries()) {
    const fence = FENCE.exec(text)?.[0];
    const isTable = TABLE_RULE.test(lines[index + 1]?.text ?? '') && text.includes('|');
    const isItem: boolean = NUMBERED.test(text) && (isInList || !paragraph || /^1\D/.test(text));
    if (paragraph && text && quotes <= paragraph.quotes && !fence && !isTable && !isItem && !STARTS_BLOCK.test(text)) {
      const before = (pieces.pop() ?? '').trimEnd();
      pieces.push(before, UNSPACED.test(before.slice(-1) + text[0]) ? text : ` ${text}`);
    } else {
      pieces.push(index === 0 ? line : `\n${line}`);
      paragraph = undefined;
      if (ends) {
        if (ends(text)) ends = undefined;
        continue;
      }
      if (text) isInList = isItem || /^[-+*]\s/.test(text) || (isInList && /^\s/.test(line));
      const raw = /^<(pre|script|style)\b/i.exec(text)?.[1]?.toLowerCase();
      const closing = raw ? `</${raw}>` : text.startsWith('<!--') ? '-->' : undefined;
      if (fence && !/^`+[^`]+`/.test(text)) ends = (last) => last.startsWith(fence) && !/[^`~$\s]/.test(last);
      else if (closing) ends = text.includes(closing) ? undefined : (last) => last.toLowerCase().includes(closing);
      else if (isTable || HTML_BLOCK.test(text)) ends = (last) => last === '';
      else if (text && !TAKES_NO_MORE.test(text) && (!isIndented || (isInList && !/^\s{8}/.test(line))))
        paragraph = { quotes };
    }
    if (/( {2}|\\|<br ?\/?>)$/i.test(line.slice(-6))) paragraph = undefined;
  }
  return pieces.join('');
}
