import { UserError } from '../../../base/errors.js';
import { webAddress } from '../../../core/reader/clean/addresses.js';
import { newest } from './dates.js';
import { DATES, firstOf, named, UPDATES } from './elements.js';
import type { Channel } from './item.js';
import { parseLeniently } from './lenient-xml.js';
import { childText, type Element } from './xml.js';
import { partsOf } from './xml-document.js';
import { authorsOf, itemAsMeant } from './xml-habits.js';
import { pictureUrl } from './xml-media.js';
import { titleOf } from './xml-text.js';

const DATE_TAGS = [DATES, UPDATES].map(
  (names) => new RegExp(`<(?:${names.join('|')})>(?:\\s*<!\\[CDATA\\[)?([^<\\]]*)`, 'i'),
);
const PERIOD_MINUTES = new Map(Object.entries({ hourly: 60, daily: 1440, weekly: 10_080, monthly: 43_200 }));

function ttlOf(channel: Element): number | undefined {
  const period = PERIOD_MINUTES.get(childText(channel, 'sy:updateperiod')) ?? 0;
  const minutes = Number(childText(channel, 'ttl')) || period / (Number(childText(channel, 'sy:updatefrequency')) || 1);
  return minutes > 0 && Number.isFinite(minutes) ? minutes : undefined;
}

function homeOf(channel: Element): string {
  const links = named(channel, 'link', 'atom:link').filter(({ attributes }) => attributes.href);
  const page = links.find(({ attributes: { rel = 'alternate' } }) => rel === 'alternate');
  return named(channel, 'link').find(({ text }) => text.trim())?.text ?? page?.attributes.href ?? '';
}

function iconOf(root: Element, channel: Element): string {
  const images = [...named(channel, 'image'), ...named(root, 'image')].map((image) => childText(image, 'url'));
  const others = [pictureUrl(named(channel, 'itunes:image')[0]), childText(channel, 'logo')];
  return [firstOf(channel, 'webfeeds:icon', 'icon'), ...images, ...others].find(Boolean) ?? '';
}

/** RSS and Atom. An item that is cut off or cannot be read is left out. */
export function xmlChannel(text: string, url: string, limit: number): Channel | undefined {
  const parts = partsOf(text);
  if (!parts) return undefined;
  const { head, items } = parts;
  const root = parseLeniently(head);
  const channel = named(root, 'channel')[0] ?? (root.name === 'rdf:rdf' ? undefined : root);
  if (!channel) return undefined;
  const written = channel.attributes['xml:base'] ?? root.attributes['xml:base'];
  const base = webAddress(written, url);
  const home = webAddress(homeOf(channel), base || url);
  const dateOf = (xml: string): string | undefined => (DATE_TAGS[0]?.exec(xml) ?? DATE_TAGS[1]?.exec(xml))?.[1]?.trim();
  const generator = childText(channel, 'generator');
  return {
    title: titleOf({ xml: head, item: channel }),
    home,
    iconUrl: webAddress(iconOf(root, channel), base || url),
    author: authorsOf(channel)[0],
    language: firstOf(channel, 'language', 'dc:language') || (root.attributes['xml:lang'] ?? ''),
    ttlMinutes: ttlOf(channel),
    items: newest(items, limit, dateOf).flatMap((xml) => {
      try {
        return itemAsMeant(xml, { home: home || url, base }, generator);
      } catch (error) {
        if (error instanceof UserError) return [];
        throw error;
      }
    }),
  };
}
