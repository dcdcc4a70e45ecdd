// Numbers that a browser shows, and that the bare text of the markup would lose or change.
import type { Element } from '../html/tree.js';

const pairs = (plain: string, small: string): Map<string, string> =>
  new Map([...plain].map((character, at) => [character, small.charAt(at)]));

const SMALL = {
  sup: pairs('0123456789+-−=()abcdefghijklmnoprstuvwxyz', '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ'),
  sub: pairs('0123456789+-−=()aehijklmnoprstuvx', '₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ'),
};

/** Text in Unicode's raised or lowered characters, or undefined where it lacks one. */
export function inSmallCharacters(text: string, place: keyof typeof SMALL): string | undefined {
  const small = [...text].map((character) => SMALL[place].get(character));
  return small.includes(undefined) ? undefined : small.join('');
}

const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});

function roman(number: number): string {
  const [numeral, value] = ROMAN.find(([, worth]) => worth <= number) ?? [];
  return numeral && value ? numeral + roman(number - value) : '';
}

function letters(number: number): string {
  return number < 1 ? '' : letters(Math.floor((number - 1) / 26)) + String.fromCharCode(97 + ((number - 1) % 26));
}

function spell(number: number, type: string): string {
  if (!/^[ai]$/i.test(type) || number < 1 || number > 3999) return String(number);
  const spelled = /a/i.test(type) ? letters(number) : roman(number);
  return /[AI]/.test(type) ? spelled.toUpperCase() : spelled;
}

function stated(value: string | undefined): number | undefined {
  const number = Number.parseInt(value ?? '', 10);
  return Number.isNaN(number) ? undefined : number;
}

/** What a browser numbers the items of an `ol` with. */
export function itemNumbers({ attribs }: Element, items: Element[]): string[] {
  const step = 'reversed' in attribs ? -1 : 1;
  let next = stated(attribs.start) ?? (step < 0 ? items.length : 1);
  return items.map((item) => {
    const number = stated(item.attribs.value) ?? next;
    next = number + step;
    return spell(number, attribs.type ?? '');
  });
}
