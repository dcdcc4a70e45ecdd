import { InvalidInput } from '../../../base/errors.js';
import { runGuarded, TooComplex } from '../../../base/guard/guard.js';
import { printable } from '../../../base/text.js';
import { isObject, textOf, type Value } from '../properties.js';
import { renderMarkdown } from './markdown.js';
import { sanitize } from './sanitize.js';

export interface Content {
  /** Sanitised, with its URLs as the author wrote them. */
  html: string;
  hashtags: string[];
}

/** Renders the values of `content`: a string is Markdown, `{html}` is markup. */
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

export async function renderContentSafely(values: Value[]): Promise<Content> {
  try {
    return await runGuarded({ module: import.meta.url, run: renderContent }, values);
  } catch (error) {
    if (!(error instanceof TooComplex)) throw error;
    const advice = 'Look for very deep nesting, or long runs of *, _, [ or > characters.';
    throw new InvalidInput('content', `"content" is too complex to render. ${advice}`);
  }
}
