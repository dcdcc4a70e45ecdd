import { renderMarkdown } from './markdown.js';
import { isObject, textOf, type Value } from './properties.js';
import { sanitize } from './sanitize.js';
import { printable } from './text.js';

export interface Content {
  /** Sanitised, with its URLs as the author wrote them. */
  html: string;
  hashtags: string[];
}

/** Renders the values of `content`: a string is Markdown, `{html}` is markup. It can be slow: see `guard.ts`. */
export function renderContent(values: Value[]): Content {
  const parts = values.map((value) =>
    isObject(value) && typeof value.html === 'string'
      ? { html: value.html, hashtags: [] }
      : renderMarkdown(printable(textOf(value))),
  );
  return {
    html: parts.map((part) => sanitize(part.html).trim()).join('\n'),
    hashtags: parts.flatMap((part) => part.hashtags),
  };
}
