import { posix } from 'node:path';
import { marked } from 'marked';
import { oneLine } from '../../../../../base/text.js';
import { readDate } from '../../../../../core/notes/dates.js';
import { textOf, type Value, type ValueObject } from '../../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../../archive/archive.js';
import { isBadFile } from '../../../bad-file.js';
import type { Report } from '../../../report.js';
import { parseData, splitDocument } from '../../../text/front-matter.js';
import { splitHeader } from '../../../text/header.js';
import { RstDocument } from '../../../text/rst/document.js';
import { Fields } from '../fields.js';
import { slugify } from './address.js';
import { fromPythonMarkdown, siteLink, withSiteLinks } from './markup.js';
import { impliedMetadata } from './metadata.js';
import { kindOf } from './settings.js';

interface Parts {
  data: ValueObject;
  body: string;
}

const UNKNOWN_DIRECTIVES = 'These directives cannot be run, and left only their words, so look at a post with each';
/** Quotes, lists and comments in a fenced header mean that a plug-in read it as YAML. */
const YAML_WAYS = /^(?:[\w-]+: +["'[{|>]|\s*- |#|$)/m;
const HEADING = /^\s*#(?!#) *(.*?)[# ]*(?:\n|$)/;

/** As HTML with no tags. */
function wordsIn(markdown: string): string {
  return oneLine(marked.parseInline(markdown, { async: false }).replace(/<[^<>]*>/g, ''));
}

function splitHead(text: string): Parts {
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

function readMarkdown(settings: Fields, text: string): Parts {
  const { data, body } = splitHead(text);
  const fields = new Fields(data);
  // Several plug-ins take the title from the first heading.
  const heading = !fields.text('title') && settings.get('PLUGINS') ? HEADING.exec(body) : null;
  const summary = wordsIn(fields.list('summary').map(textOf).join(' '));
  return {
    data: { ...data, summary, ...(heading && { title: heading[1] ?? '' }) },
    body: fromPythonMarkdown(body.slice(heading?.[0].length ?? 0)),
  };
}

function readRst(report: Report, text: string): Parts {
  const document = new RstDocument(text, (name) => report.tally(UNKNOWN_DIRECTIVES, name));
  const { title, fields, body } = document.read();
  const summary = wordsIn(document.inline(fields.get('summary') ?? ''));
  return { data: { title: wordsIn(title), ...Object.fromEntries(fields), summary }, body };
}

/** Pelican takes the month to come first, unless it cannot be one. Drafts often hold a mere placeholder, which gives none. */
function dateOf(written: string): string {
  const text = written
    .replaceAll('_', ' ')
    .replace(/(?<=^\d\d?[./-]\d\d?[./-])\d\d(?= |$)/, '20$&')
    .replace(/^(0?\d|1[0-2])[./-](\d\d?)[./-](\d{4})\b/, '$3-$1-$2')
    .replace(/^(\d\d)[./-](\d\d?)[./-](\d{4})\b/, '$3-$2-$1')
    .replace(/^\d{4}-\d\d$/, '$&-01')
    .replace(/(?<= \d\d?)h(?=\d\d$)/, ':');
  try {
    readDate('date', text, 'UTC');
    return text;
  } catch {
    return '';
  }
}

function termsIn(values: Value[]): string[] {
  return values.map(textOf).flatMap((text) => text.split(text.includes(';') ? ';' : ','));
}

/** A file as front matter that says in full what Pelican made of it, and Markdown. */
export function readPelicanFile(
  report: Report,
  { config: settings, content }: { config: Fields; content: string },
  file: ArchiveFile,
  text: string,
): Parts {
  const path = file.path.slice(content.length);
  const { dir, name } = posix.parse(path);
  const { data, body } = /\.rst$/i.test(path) ? readRst(report, text) : readMarkdown(settings, text);
  const stated = Object.entries(data).filter(([, value]) => [value].flat().some((one) => one !== '' && one !== null));
  const own = Object.fromEntries(stated.map(([key, value]) => [key.toLowerCase(), value]));
  const implied = impliedMetadata(settings, path);
  const fields = new Fields(...implied, own);
  const isPage = kindOf(settings, path) === 'page';
  const title = fields.text('title');
  const date = dateOf(fields.text('date'));
  const isDated = isPage || date !== '' || settings.text('DEFAULT_DATE') === 'fs';
  const status = fields.text('status').toLowerCase() || 'published';
  const isOut = /^(published|hidden)$/.test(status);
  if (isOut && !(title && isDated))
    report.warn(
      { file: file.path },
      `It has no ${title ? 'date that can be read' : 'title'}, so it comes in as a draft.`,
    );
  const linked = Object.entries(own).map(([key, value]) => [key, siteLink(textOf([value].flat()[0]), dir) ?? value]);
  return {
    data: {
      ...Object.assign({}, ...implied, Object.fromEntries(linked)),
      date,
      modified: dateOf(fields.text('modified')),
      tags: termsIn(fields.list('tags')),
      category: isPage ? '' : [fields.text('category')],
      slug: fields.text('slug') || slugify(settings, settings.text('SLUGIFY_SOURCE') === 'basename' ? name : title),
      status: isOut && title && isDated ? status : 'draft',
      type: isPage ? 'page' : 'post',
    },
    body: withSiteLinks(body, dir),
  };
}
