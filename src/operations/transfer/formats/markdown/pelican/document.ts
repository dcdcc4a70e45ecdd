import { posix } from 'node:path';
import { marked } from 'marked';
import { oneLine } from '../../../../../base/text.js';
import { textOf, type Value, type ValueObject } from '../../../../../core/notes/properties.js';
import { isBadFile } from '../../../bad-file.js';
import { parseData, splitDocument } from '../../../text/front-matter.js';
import { splitHeader } from '../../../text/header.js';
import { Fields } from '../fields.js';
import { slugify } from './address.js';
import { fromPythonMarkdown, siteLink, withSiteLinks } from './markup.js';
import { impliedMetadata } from './metadata.js';
import { kindOf } from './settings.js';

interface Parts {
  data: ValueObject;
  body: string;
}

/** Quotes, lists and comments in a fenced header mean that a plug-in read it as YAML. */
const YAML_WAYS = /^(?:[\w-]+: +["'[{|>]|\s*- |#|$)/m;
const HEADING = /^\s*#(?!#) *(.*?)[# ]*(?:\n|$)/;

function splitMarkdown(text: string): Parts {
  try {
    const { head, body } = splitDocument(text);
    if (head && (head.syntax !== 'yaml' || YAML_WAYS.test(head.source.trim())))
      return { data: parseData(head.syntax, head.source), body };
  } catch (error) {
    if (!isBadFile(error)) throw error;
  }
  const { values, body } = splitHeader(text);
  return { data: Object.fromEntries(values), body };
}

/** Pelican takes the month to come first, unless it cannot be one. */
function dateOf(written: string): string {
  return written
    .replaceAll('_', ' ')
    .replace(/^(0?\d|1[0-2])[./-](\d\d?)[./-](\d{4})\b/, '$3-$1-$2')
    .replace(/^\d{4}-\d\d$/, '$&-01')
    .replace(/(?<= \d\d?)h(?=\d\d$)/, ':');
}

function termsIn(values: Value[]): string[] {
  return values.map(textOf).flatMap((text) => text.split(text.includes(';') ? ';' : ','));
}

/**
 * A file as front matter that says in full what Pelican made of it, and Markdown. `path` is from the content's folder.
 * `onUnpublished` hears what a file lacks that Pelican would have needed.
 */
export function readPelicanFile(
  settings: Fields,
  path: string,
  text: string,
  onUnpublished: (lack: string) => void,
): Parts {
  const { dir, name } = posix.parse(path);
  const { data, body: written } = splitMarkdown(text);
  const stated = Object.entries(data).filter(([, value]) => [value].flat().some((one) => one !== '' && one !== null));
  const own = Object.fromEntries(stated.map(([key, value]) => [key.toLowerCase(), value]));
  const implied = impliedMetadata(settings, path);
  const fields = new Fields(...implied, own);
  const isPage = kindOf(settings, path) === 'page';
  // Several plug-ins take the title from the first heading.
  const heading = !fields.text('title') && settings.get('PLUGINS') ? HEADING.exec(written) : null;
  const title = fields.text('title') || heading?.[1] || '';
  const isDated = isPage || fields.text('date') !== '' || settings.text('DEFAULT_DATE') === 'fs';
  const status = fields.text('status').toLowerCase() || 'published';
  const isOut = /^(published|hidden)$/.test(status);
  if (isOut && !(title && isDated)) onUnpublished(title ? 'a date' : 'a title');
  const linked = Object.entries(own).map(([key, value]) => [key, siteLink(textOf([value].flat()[0]), dir) ?? value]);
  const summary = marked.parseInline(fields.list('summary').map(textOf).join(' '), { async: false });
  return {
    data: {
      ...Object.assign({}, ...implied, Object.fromEntries(linked)),
      title,
      date: dateOf(fields.text('date')),
      modified: dateOf(fields.text('modified')),
      summary: oneLine(summary.replace(/<[^<>]*>/g, '')),
      tags: termsIn(fields.list('tags')),
      category: isPage ? '' : [fields.text('category')],
      slug: fields.text('slug') || slugify(settings, settings.text('SLUGIFY_SOURCE') === 'basename' ? name : title),
      status: isOut && title && isDated ? status : 'draft',
      type: isPage ? 'page' : 'post',
    },
    body: withSiteLinks(fromPythonMarkdown(written.slice(heading?.[0].length ?? 0)), dir),
  };
}
