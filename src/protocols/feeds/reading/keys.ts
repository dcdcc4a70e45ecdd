import { hash } from 'node:crypto';
import type { Item } from './item.js';

const digest = (...texts: string[]): string => hash('sha256', JSON.stringify(texts), 'base64url');

/** What tells apart the items that share a key, the most lasting first. */
const TRAITS: ((item: Item) => string)[] = [
  ({ address, about }) => about || address,
  ({ title }) => title,
  ({ body, enclosures }) => body.text + (enclosures[0]?.url ?? ''),
  ({ published }) => published?.text ?? '',
];

/**
 * Each item by its guid, else its link, else its text. Some feeds give all their items one guid or link, so those
 * that share a key are told apart by what else they have. Of items that are alike in everything, one stays.
 */
export function byKey(items: Item[]): Map<string, Item> {
  let keyed = items.map((item) => ({ item, key: item.id || item.address || digest(item.title, item.body.text) }));
  for (const trait of TRAITS) {
    const seen = new Map<string, Set<string>>();
    for (const { item, key } of keyed) seen.set(key, (seen.get(key) ?? new Set<string>()).add(trait(item)));
    keyed = keyed.map(({ item, key }) => ({ item, key: seen.get(key)?.size === 1 ? key : digest(key, trait(item)) }));
  }
  return new Map(keyed.map(({ key, item }) => [key, item]));
}
