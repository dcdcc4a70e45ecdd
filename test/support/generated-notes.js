import fc from 'fast-check';

/**
 * Notes in Markdown, with what their page says. Every word is one of a kind and tells what it is: `open…`, `gone…`
 * when it is struck out, or `fold…`. So is every number, which shows when two have run together.
 */
class Author {
  words = [];
  numbers = new Set();
  addresses = [];
  /** Some of it cannot be told in words. */
  needsPage = false;
  footnotes = [];
  #count = 0;

  word(kind) {
    const word = kind + [...String(this.#count++)].map((digit) => 'abcdefghij'[digit]).join('');
    if (kind === 'open') this.words.push(word);
    return word;
  }

  number(number = 100 + this.#count++) {
    this.numbers.add(String(number));
    return number;
  }

  address(kind) {
    const address = `https://far.example/${this.word('path')}`;
    if (kind === 'open') this.addresses.push(address);
    return address;
  }

  inline(parts, kind) {
    const struck = kind === 'open' ? 'gone' : kind;
    const word = () => this.word(kind);
    const writers = {
      word,
      bold: () => `**${word()}**`,
      code: () => `\`${word()}\``,
      struck: () => `~~${this.word(struck)} ${this.word(struck)}~~`,
      struckBold: () => `<s>**${this.word(struck)}**</s>`,
      struckLink: () => `~~[${this.word(struck)}](${this.address(struck)})~~`,
      link: () => `[${word()}](${this.address(kind)})`,
      partlyStruckLink: () => `[${word()} ~~${this.word(struck)}~~](${this.address(kind)})`,
      power: () => `${this.number()}<sup>${this.number()}</sup>`,
      index: () => `${this.number()}<sub>Q${this.number()}</sub>`,
      formula: () => `$${this.number()}^{${this.number()}}$`,
      footnote: () => `${this.number()}[^${this.number(this.footnotes.push(kind))}]`,
      linkedPicture: () => {
        this.needsPage = true;
        return `[![](https://far.example/a.jpg)](${this.address('picture')})`;
      },
    };
    return parts.map((part) => writers[part]()).join(' ');
  }

  block({ type, lines }, kind = 'open') {
    const texts = (as = kind) => lines.map((parts) => this.inline(parts, as));
    const items = () => texts().map((text) => `<li>\n\n${text}\n\n</li>`);
    const writers = {
      paragraph: () => texts().join('\n'),
      heading: () => `## ${texts().join(' ')}`,
      quotation: () => `> ${texts().join('\n>\n> ')}`,
      bullets: () => `- ${texts().join('\n  - ')}`,
      numbered: () =>
        texts()
          .map((text, at) => `${this.number(71 + at)}. ${text}`)
          .join('\n'),
      reversed: () => `<ol reversed start="${this.number(83)}">${items().join('')}</ol>`,
      table: () =>
        `<table><caption>${this.word(kind)}</caption><tr><td>\n\n${texts().join('\n\n</td><td>\n\n')}\n\n</td></tr></table>`,
      fold: () => {
        this.needsPage = true;
        return `<details><summary>${this.word(kind)}</summary>\n\n${texts('fold').join('\n\n')} #${this.word('fold')}\n\n</details>`;
      },
    };
    if (type === 'reversed') for (const number of [82, 81]) this.number(number);
    return writers[type]();
  }
}

const INLINES =
  'bold code struck struckBold struckLink link partlyStruckLink power index formula footnote linkedPicture';
const BLOCKS = 'paragraph paragraph heading quotation bullets numbered reversed table fold';
const some = (arbitrary, maxLength) => fc.array(arbitrary, { minLength: 1, maxLength });
const inline = fc.oneof(fc.constant('word'), fc.constantFrom(...INLINES.split(' ')));
const block = fc.record({ type: fc.constantFrom(...BLOCKS.split(' ')), lines: some(some(inline, 5), 3) });

export const generatedNote = some(block, 4).map((blocks) => {
  const author = new Author();
  // The rule between blocks keeps two lists from being one.
  const text = `${author.word('open')}\n\n${blocks.map((each) => author.block(each)).join('\n\n---\n\n')}`;
  const notes = author.footnotes.map((kind, at) => `\n\n[^${at + 1}]: ${author.word(kind)}`);
  const { words, numbers, addresses, needsPage } = author;
  return { content: text + notes.join(''), words, numbers, addresses, needsPage };
});
