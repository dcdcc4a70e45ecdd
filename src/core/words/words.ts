import { createRequire } from 'node:module';
import type { Db } from '../../base/db/db.js';
import { escapeHtml } from '../../base/text.js';
import { readSetting } from '../settings/store.js';
import type { Phrases } from './languages/en.js';

export type Phrase = keyof Phrases;

/** Each has a file in languages/, and is named here as its speakers name it. */
export const LANGUAGES: Readonly<Record<string, string>> = {
  en: 'English',
  de: 'Deutsch',
  es: 'Español',
  fr: 'Français',
  pt: 'Português',
  ru: 'Русский',
  ja: '日本語',
  zh: '简体中文',
  'zh-Hant': '繁體中文',
  ko: '한국어',
  ar: 'العربية',
};

const RIGHT_TO_LEFT_SCRIPTS = ['Arab', 'Hebr', 'Thaa', 'Syrc', 'Nkoo', 'Adlm', 'Rohg'];

// Rendering is synchronous, and only the site's own language is to be loaded.
const require = createRequire(import.meta.url);

function fill(phrase: string, values: Record<string, string>): string {
  return phrase.replace(/\{(\w+)\}/g, (place, name: string) => values[name] ?? place);
}

/** The public words for a site in one language. */
export class Words {
  /** That of the phrases: English, where the site's language has no file. */
  readonly language: string;
  /** That of the site's language, whether it has a file or not. */
  readonly direction: 'ltr' | 'rtl';
  readonly #phrases: Phrases;
  #numbers: Intl.NumberFormat | undefined;
  #plurals: Intl.PluralRules | undefined;

  constructor(readonly siteLanguage: string) {
    const { language, script = '' } = new Intl.Locale(siteLanguage).maximize();
    this.language = [`${language}-${script}`, language].find((name) => Object.hasOwn(LANGUAGES, name)) ?? 'en';
    this.direction = RIGHT_TO_LEFT_SCRIPTS.includes(script) ? 'rtl' : 'ltr';
    this.#phrases = require(`./languages/${this.language}.js`).phrases;
  }

  /** Plain text. */
  text(name: Phrase, values?: Record<string, string>): string {
    const phrase = this.#phrases[name];
    const form = typeof phrase === 'string' ? phrase : phrase.other;
    return values ? fill(form, values) : form;
  }

  /** Markup. The values are markup too. */
  html(name: Phrase, values: Record<string, string> = {}): string {
    return fill(escapeHtml(this.text(name)), values);
  }

  /** Markup in which the bracketed words lead to these addresses, in order. */
  linked(name: Phrase, ...addresses: string[]): string {
    const link = (_: string, label: string): string => `<a href="${escapeHtml(addresses.shift() ?? '')}">${label}</a>`;
    return this.html(name).replace(/\[(.*?)\]/g, link);
  }

  /** Plain text about a number of things, in the form that the number takes. */
  count(name: Phrase, count: number): string {
    const phrase = this.#phrases[name];
    this.#plurals ??= new Intl.PluralRules(this.language);
    const form = typeof phrase === 'string' ? phrase : (phrase[this.#plurals.select(count)] ?? phrase.other);
    return fill(form, { count: this.number(count) });
  }

  number(value: number): string {
    this.#numbers ??= new Intl.NumberFormat(this.siteLanguage);
    return this.#numbers.format(value);
  }
}

const loaded = new Map<string, Words>();

/** `language` is a checked setting, such as `pt-BR`. */
export function wordsIn(language: string): Words {
  const words = loaded.get(language) ?? new Words(language);
  loaded.set(language, words);
  return words;
}

export function siteWords(db: Db): Words {
  return wordsIn(readSetting(db, 'language'));
}
