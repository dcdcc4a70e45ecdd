import { IANAZone } from 'luxon';
import { InvalidInput } from '../../base/errors.js';
import { isWebUrl } from '../../base/http/urls.js';
import { oneLine, printable } from '../../base/text.js';
import { isSection } from './sections.js';
import { type MenuItem, type SiteSettings, THEMES } from './store.js';

export type SettingChanges = { [Name in keyof SiteSettings]?: unknown };

type Checks = { [Name in keyof SiteSettings]: (value: unknown) => SiteSettings[Name] };

type TextName = Exclude<keyof SiteSettings, 'showsReactions' | 'keepsResponses'>;

const MAX_LINKS = 50;
export const MAX_MENU_ITEMS = 12;
const MAX_MENU_LABEL_LENGTH = 60;

/** What a refusal calls each setting, and how long it can be. */
const TEXTS: Record<TextName, [label: string, maxLength: number]> = {
  name: ['The name of the site', 200],
  description: ['The description', 1000],
  author: ['Your name', 200],
  avatar: ['The address of your avatar', 2000],
  links: ['The address of a profile', 2000],
  language: ['The language', 35],
  timeZone: ['The time zone', 100],
  theme: ['The theme', 35],
  accent: ['The accent colour', 35],
  menu: ['An entry of the menu', 2000],
  css: ['The extra CSS', 50_000],
};

function text(name: TextName, value: unknown): string {
  const [label, maxLength] = TEXTS[name];
  if (typeof value !== 'string') throw new InvalidInput(name, `${label} must be text.`);
  if (value.length > maxLength) {
    throw new InvalidInput(name, `${label} can have at most ${maxLength.toLocaleString('en')} characters.`);
  }
  return printable(value).trim();
}

function link(name: 'avatar' | 'links', value: unknown): string {
  const url = text(name, value);
  if (url === '' || isWebUrl(url) || (name === 'links' && /^mailto:\S+$/.test(url))) return url;
  throw new InvalidInput(name, `"${url}" is not a web address. It has to start with https://.`);
}

function menuItem(value: unknown): MenuItem {
  const given: Partial<Record<keyof MenuItem, unknown>> = Object(value);
  const [label, url] = [oneLine(text('menu', given.label ?? '')), text('menu', given.url ?? '')];
  const refuse = (message: string): never => {
    throw new InvalidInput('menu', message);
  };
  if (!url) refuse(`"${label}" needs an address.`);
  // Browsers read // and /\ as the start of another host.
  if (!/^(\/(?![/\\])\S*|(mailto|tel):\S+)$/.test(url) && !isWebUrl(url)) {
    refuse(`"${url}" is not an address. Give one on this site, such as /about, or one that starts with https://.`);
  }
  if (!label && !isSection(url)) refuse(`The link to ${url} needs a label.`);
  if (label.length > MAX_MENU_LABEL_LENGTH) refuse(`A label can have at most ${MAX_MENU_LABEL_LENGTH} characters.`);
  return { label, url };
}

const CHECKS: Checks = {
  name(value) {
    const name = oneLine(text('name', value));
    if (!name) throw new InvalidInput('name', 'The site needs a name.');
    return name;
  },
  description: (value) => oneLine(text('description', value)),
  author: (value) => oneLine(text('author', value)),
  avatar: (value) => link('avatar', value),
  links(value) {
    if (!Array.isArray(value) || value.length > MAX_LINKS) {
      throw new InvalidInput('links', `Give at most ${MAX_LINKS} links.`);
    }
    return [...new Set(value.map((item) => link('links', item)).filter(Boolean))];
  },
  language(value) {
    const language = text('language', value);
    try {
      if (/^[a-z]{2,3}(-|$)/i.test(language)) return new Intl.Locale(language).toString();
    } catch {
      // Refused below.
    }
    throw new InvalidInput('language', `"${language}" is not a language code, such as en or pt-BR.`);
  },
  timeZone(value) {
    const zone = text('timeZone', value);
    if (/^[a-z]/i.test(zone) && IANAZone.isValidZone(zone)) return zone;
    throw new InvalidInput('timeZone', `"${zone}" is not a time zone, such as Europe/Berlin or UTC.`);
  },
  theme(value) {
    const name = text('theme', value);
    const theme = THEMES.find((each) => each === name);
    if (!theme) throw new InvalidInput('theme', `"${name}" is not a theme. There are ${THEMES.join(', ')}.`);
    return theme;
  },
  accent(value) {
    const colour = text('accent', value).toLowerCase();
    if (/^(#[\da-f]{6})?$/.test(colour)) return colour;
    throw new InvalidInput('accent', `"${colour}" is not a colour such as #0a7d55.`);
  },
  menu(value) {
    if (!Array.isArray(value) || value.length > MAX_MENU_ITEMS) {
      throw new InvalidInput('menu', `The menu can have at most ${MAX_MENU_ITEMS} links.`);
    }
    return value.map(menuItem);
  },
  css: (value) => text('css', value),
  showsReactions: (value) => value === true,
  keepsResponses: (value) => value === true,
};

/** The settings that `changes` names, as they are to be stored. Other keys are ignored. */
export function checkSettings(changes: SettingChanges): Partial<SiteSettings> {
  const names = (Object.keys(CHECKS) as (keyof SiteSettings)[]).filter((name) => changes[name] !== undefined);
  return Object.fromEntries(names.map((name) => [name, CHECKS[name](changes[name])]));
}
