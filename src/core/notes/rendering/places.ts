import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml, oneLine, shortUrl } from '../../../base/text.js';
import { isObject, nested, textOf, type Value } from '../properties.js';
import { href } from './addresses.js';

interface Place {
  name: string;
  url: string;
  latitude: string;
  longitude: string;
}

function placeOf(value: Value | undefined): Place {
  const part = (name: string): string => oneLine(textOf(nested(value, name)));
  if (isObject(value) && isObject(value.properties)) {
    const address = ['street-address', 'locality', 'region', 'country-name'].map(part).filter(Boolean).join(', ');
    const name = part('name') || part('label') || address;
    return { name, url: part('url'), latitude: part('latitude'), longitude: part('longitude') };
  }
  const text = oneLine(textOf(value));
  const [, latitude = '', longitude = ''] = /^geo:([-+\d.]+), ?([-+\d.]+)/i.exec(text) ?? [];
  if (!latitude) return { name: isWebUrl(text) ? shortUrl(text) : text, url: text, latitude, longitude };
  // IndiePass adds the place to the geo: URI, unescaped.
  const parameter = (name: string): string => new RegExp(`;${name}=([^;]*)`).exec(text)?.[1] ?? '';
  return { name: parameter('name'), url: parameter('url'), latitude, longitude };
}

export function placeHtml(
  site: Pick<Context, 'db' | 'urls'>,
  property: string,
  value: Value | undefined,
  withCoordinates: boolean,
): string {
  const { name, url, latitude, longitude } = placeOf(value);
  const isMapped = withCoordinates && [latitude, longitude].every((degrees) => /^[-+]?[\d.]+$/.test(degrees));
  const label = escapeHtml(name || (isMapped ? `${latitude}, ${longitude}` : ''));
  if (!label) return '';
  const link = isWebUrl(url) && href(site, url);
  const named = link ? `<a class="p-name u-url" ${link}>${label}</a>` : `<span class="p-name">${label}</span>`;
  const position = `<data class="p-latitude" value="${latitude}"></data><data class="p-longitude" value="${longitude}"></data>`;
  return `<span class="p-${property} h-card">${named}${isMapped ? position : ''}</span>`;
}
