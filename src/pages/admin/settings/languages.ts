import { LANGUAGES } from '../../../core/words/words.js';

/** Beside the two-letter codes: regions that write their dates differently, and languages with a longer code. */
const MORE =
  `de-AT de-CH en-AU en-CA en-GB en-IE en-IN en-NZ en-ZA es-419 es-AR es-MX fr-BE fr-CA fr-CH nl-BE pt-BR pt-PT
  sr-Latn ast ceb chr ckb fil gsw haw kab nds yue`.split(/\s+/);

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const english = new Intl.DisplayNames('en', { type: 'language', languageDisplay: 'standard' });
const KNOWN = Intl.DateTimeFormat.supportedLocalesOf([
  ...LETTERS.flatMap((first) => LETTERS.map((second) => first + second)),
  ...MORE,
]);

/** Such as "German · Deutsch": the admin is in English, and people look for their language's own name. */
function nameOf(code: string): string {
  const [language = code] = code.split('-');
  const own = LANGUAGES[code] ?? new Intl.DisplayNames([code, 'en'], { type: 'language' }).of(language);
  const name = english.of(new Intl.Locale(code).baseName) ?? code;
  return own === english.of(language) ? name : `${name} · ${own}`;
}

/** The languages to choose from, by name. `current` is among them, whatever it is. */
export function languageChoices(current: string): { code: string; name: string }[] {
  return [...new Set([...KNOWN, ...Object.keys(LANGUAGES), current])]
    .map((code) => ({ code, name: nameOf(code) }))
    .sort((one, other) => one.name.localeCompare(other.name, 'en'));
}

/** Those in which the site has words of its own, as a sentence would list them. */
export const TRANSLATED = new Intl.ListFormat('en-GB').format(
  new Set(Object.keys(LANGUAGES).map((code) => english.of(new Intl.Locale(code).language) ?? code)),
);
