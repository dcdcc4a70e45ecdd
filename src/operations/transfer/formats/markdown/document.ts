import type { ValueObject } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import type { Report } from '../../report.js';
import { type Document, parseData, splitDocument } from '../../text/front-matter.js';
import { hasBareHeader, splitHeader } from '../../text/header.js';
import { readPelicanFile } from './pelican/document.js';
import type { Site } from './site.js';

const VALUE_WITH_COLON = /^([\w-]+: +)(?![\s"'[{|>&*!#])(.*:(?: .*)?)$/gm;

function withData(data: ValueObject, body: string): Document {
  return { head: { syntax: 'json', source: JSON.stringify(data) }, body };
}

export function documentOf(report: Report, site: Site, file: ArchiveFile, text: string): Document {
  const { generator, program } = site;
  if (generator === 'pelican') {
    const { data, body } = readPelicanFile(report, site, file, text);
    return withData(data, body);
  }
  // Hexo needs no fence before its front matter.
  if (generator === 'hexo' && /^\s*[\w-]+:\s/.test(text) && /^---\s*$/m.test(text.slice(0, 5000)))
    return splitDocument(`---\n${text}`);
  if (program !== undefined || !hasBareHeader(text)) return splitDocument(text);
  const { values, body } = splitHeader(text);
  return withData(Object.fromEntries([...values].map(([name, lines]) => [name, lines.join(' ')])), body);
}

/** Some programs write `title: Reeds: a study`, which is no YAML, but has one meaning. */
export function frontMatterOf({ head }: Document): ValueObject {
  if (!head) return {};
  try {
    return parseData(head.syntax, head.source);
  } catch (error) {
    if (head.syntax !== 'yaml') throw error;
    const quote = (_line: string, name: string, value: string): string => name + JSON.stringify(value.trim());
    return parseData('yaml', head.source.replace(VALUE_WITH_COLON, quote));
  }
}
