import assert from 'node:assert/strict';
import { test } from 'node:test';
import { build } from 'rolldown';
import { packagePath } from '../../dist/base/package.js';

// These parts of the editor's script need no page.
async function load(name) {
  const input = packagePath(`src/browser/editor/formatting/${name}.ts`);
  const { output } = await build({ input, write: false });
  return import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);
}
const { continueList, dropDoubledMark, insertLink, pasteLink, toggleLines, toggleMark } = Object.assign(
  {},
  ...(await Promise.all(['lines', 'links', 'marks'].map(load))),
);

/** `‹` and `›` stand around the selection, and `‸` for the cursor. Undefined means that the browser is left to it. */
function after(marked, format) {
  const [before, chosen, rest] = marked.replace('‸', '‹›').split(/[‹›]/);
  const text = before + chosen + rest;
  const change = format({ text, start: before.length, end: before.length + chosen.length });
  if (!change) return undefined;
  const { from, to, insert, select: [start, end] = [from + insert.length, from + insert.length] } = change;
  const result = text.slice(0, from) + insert + text.slice(to);
  return `${result.slice(0, start)}‹${result.slice(start, end)}›${result.slice(end)}`.replace('‹›', '‸');
}

function check(format, cases) {
  for (const [before, expected] of cases) assert.equal(after(before, format), expected, before);
}

test('bold, italics and code go on and off, around words and never around spaces or the marks of a line', () => {
  check(
    (selected) => toggleMark(selected, '**'),
    [
      ['a ‹word ›b', 'a **‹word›** b'],
      ['a **‹word›** b', 'a ‹word› b'],
      ['a ‹**word**› b', 'a ‹word› b'],
      ['a wo‸rd', 'a **‹word›**'],
      ['今天天‸气很好', '今天**‹天气›**很好'],
      ['a ‸', 'a **‸**'],
      ['a **‸**', 'a ‸'],
      ['**word‸**', '**word**‸'],
      ['*‹word›*', '***‹word›***'],
      ['‹- item\n›', '- **‹item›**\n'],
      ['‹One\n\n- two›', '‹**One**\n\n- **two**›'],
      ['‹**One**\n\n- **two**›', '‹One\n\n- two›'],
    ],
  );
  check(
    (selected) => toggleMark(selected, '*'),
    [
      ['**‹word›**', '***‹word›***'],
      ['***‹word›***', '**‹word›**'],
      ['‹**word**›', '***‹word›***'],
    ],
  );
  check(
    (selected) => toggleMark(selected, '`'),
    [
      ['‹a()›', '`‹a()›`'],
      ['‹a\n  b›', '‹```\na\n  b\n```›'],
      ['‹```js\na\n```›', '‹a›'],
    ],
  );
});

test('headings, lists and quotes mark whole lines, and take each other’s place', () => {
  for (const [kind, before, expected] of [
    ['heading', 'a\nTwo wo‸rds\nb', 'a\n## Two wo‸rds\nb'],
    ['heading', '### ‸Title', '‸Title'],
    ['bullets', '‸\nb', '- ‸\nb'],
    ['bullets', '‹1. a\n2. b\n›c', '‹- a\n- b›\nc'],
    ['bullets', '2024. A year‸', '- 2024. A year‸'],
    ['numbers', '‹a\n\n- b›', '‹1. a\n\n2. b›'],
    ['numbers', '> 1. a‸', '> a‸'],
    ['quote', '‹a\n\n- b›', '‹> a\n> \n> - b›'],
    ['quote', '‹> a\n>\n> b›', '‹a\n\nb›'],
  ]) {
    check((selected) => toggleLines(selected, kind), [[before, expected]]);
  }
});

test('Enter carries a list or quote on, ends it on an empty item, and leaves other lines alone', () => {
  check(continueList, [
    ['- a‸', '- a\n- ‸'],
    ['- a\n  * b‸c', '- a\n  * b\n  * ‸c'],
    ['- [x] done‸', '- [x] done\n- [ ] ‸'],
    ['> 9) a‸', '> 9) a\n> 10) ‸'],
    ['> said‸', '> said\n> ‸'],
    ['1. a\n1. b‸', '1. a\n1. b\n1. ‸'],
    ['1. a‸\n2. b\n   - c\n3. d\n\nText\n4. e', '1. a\n2. ‸\n3. b\n   - c\n4. d\n\nText\n4. e'],
    ['- a\n- ‸', '- a\n\n‸'],
    ['> a\n> ‸', '> a\n\n‸'],
    ...['‸- a', '  plain‸', '## Title‸', '2024. What a year‸', '-5 degrees‸', '* * *‸', '```yaml\n- a‸'].map((text) => [
      text,
    ]),
  ]);
  check(dropDoubledMark, [['- a\n- -‸', '- a\n- ‸'], ['1. a\n2. 2.‸', '1. a\n2. ‸'], ['a\n\n* *‸'], ['- a\n- b‸']]);
});

test('a link is made from words or an address, and by pasting only over plain words', () => {
  check(insertLink, [
    ['‹words›', '[words](‹https://›)'],
    ['‹https://a.example›', '[‸](https://a.example)'],
    ['‸', '[‸](https://)'],
  ]);
  check(
    (selected) => pasteLink(selected, 'https://a.example/A_(b)\n'),
    [
      ['see ‹this ›too', 'see [this](https://a.example/A_(b))‸ too'],
      ['‹a] b›', '[a\\] b](https://a.example/A_(b))‸'],
      ...['a‸', '[a](‹https://›)', '[‹a›](b)', '‹https://old.example›', 'https://‹old›', '`‹a›`', '‹a\nb›'].map(
        (text) => [text],
      ),
    ],
  );
  check((selected) => pasteLink(selected, 'https://a.example/:)'), [['‹a›', '[a](<https://a.example/:)>)‸']]);
  check((selected) => pasteLink(selected, 'https://a.example and more'), [['‹a›']]);
});
