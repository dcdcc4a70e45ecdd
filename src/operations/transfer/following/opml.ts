import { Parser } from 'htmlparser2';
import { feedLine, type Line, unusable } from './line.js';

type Attributes = Record<string, string | undefined>;

interface Outline {
  /** Empty unless it is a folder. */
  folder: string;
  /** What to say if it turns out to hold nothing. */
  lack?: Line;
}

const MAX_FOLDER_DEPTH = 10;
/** Some files have HTML in a description with its quotation marks unescaped, which would end the outline early. */
const STRAY_TAG = /<(?!outline|opml)[a-z]+(?: [\w-]+="[^"<>\n]*")+ ?\/?>/gi;

function nameOf({ text, title }: Attributes): string {
  return text?.trim() || title?.trim() || '';
}

function addressOf({ xmlurl, url, type = '' }: Attributes): string | undefined {
  return xmlurl?.trim() || (/^(rss|atom|feed)$/i.test(type) ? url?.trim() : undefined);
}

/** The name is kept as the owner's, since it is the one that they know from their former reader. */
function lineOf(place: string, address: string, attributes: Attributes, parents: Outline[]): Line {
  const name = nameOf(attributes);
  const folders = parents.slice(0, MAX_FOLDER_DEPTH).flatMap(({ folder }) => folder || []);
  const folder = folders.join('/') || attributes.category?.split(',')[0]?.replace(/^\//, '');
  return feedLine(place, address, { ownName: /^https?:/i.test(name) ? '' : name, page: attributes.htmlurl, folder });
}

/** Counts on from where it was last asked. */
function lineCounter(text: string): (index: number) => string {
  let [line, counted] = [1, 0];
  return (index) => {
    line += text.slice(counted, index).split('\n').length - 1;
    counted = index;
    return `line ${line}`;
  };
}

/** Real files have bare ampersands, HTML's entities and any case of letters, so they are parsed as HTML is. */
export function readOpml(written: string): Line[] {
  const text = written.replace(STRAY_TAG, '').replaceAll('\u00A0', ' ');
  const lines: Line[] = [];
  const open: Outline[] = [];
  const placeAt = lineCounter(text);
  const onOutline = (attributes: Attributes): void => {
    const place = placeAt(parser.startIndex);
    const address = addressOf(attributes);
    const page = attributes.htmlurl || attributes.url;
    const parent = open.at(-1);
    if (parent) parent.lack = undefined;
    if (address) lines.push(lineOf(place, address, attributes, open));
    const isFeed = page || 'xmlurl' in attributes || attributes.type === 'rss';
    const lack = isFeed
      ? unusable(place, page || nameOf(attributes), 'comes without the address of a feed')
      : undefined;
    open.push(address ? { folder: '' } : { folder: nameOf(attributes), lack });
  };
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        if (name === 'outline') onOutline(attributes);
      },
      onclosetag(name) {
        const lack = name === 'outline' && open.pop()?.lack;
        if (lack) lines.push(lack);
      },
    },
    { recognizeSelfClosing: true, recognizeCDATA: true },
  );
  parser.end(text);
  if (/<\/(opml|body)\s*>|<body\s*\/>/i.test(text)) return lines;
  return [...lines, { place: placeAt(text.length), reason: 'The file is cut off here, so feeds may be missing.' }];
}
