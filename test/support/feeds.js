import { parseFeed } from 'feedsmith';
import { SaxesParser } from 'saxes';

export const FEEDS = ['/feed.xml', '/feed.atom', '/feed.json'];

/** Throws at the first thing that is not well-formed. Returns each element's path, attributes and exact text. */
export function parseXmlStrictly(xml) {
  const elements = [];
  const open = [];
  const parser = new SaxesParser({ xmlns: true });
  const addText = (text) => {
    if (open.length > 0) open.at(-1).text += text;
  };
  parser.on('opentag', ({ name, attributes }) => {
    const values = Object.fromEntries(Object.entries(attributes).map(([key, { value }]) => [key, value]));
    open.push({ path: `${open.at(-1)?.path ?? ''}/${name}`, attributes: values, text: '' });
    elements.push(open.at(-1));
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();
  return elements;
}

/** The items of any of the three formats, read by a parser that shares no code with ours. */
export function feedItems(text) {
  const { format, feed } = parseFeed(text);
  if (format !== 'json') parseXmlStrictly(text);
  return (feed.items ?? feed.entries ?? []).map((item) => ({
    id: item.guid?.value ?? item.id,
    url: item.link ?? item.url ?? item.links[0].href,
    html: item.description ?? item.content_html ?? item.content?.value ?? item.content,
  }));
}
