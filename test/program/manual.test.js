import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'node:test';
import { slug } from 'github-slugger';
import { packagePath } from '../../dist/base/package.js';

const pages = readdirSync(packagePath('docs'), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => packagePath(`docs/${name}`));
const prose = (path) => readFileSync(path, 'utf8').replace(/```.*?```(?=\n)/gs, '');

test("the manual's links and pictures lead somewhere, and the README leads to every page", () => {
  const linked = new Set();
  for (const page of [packagePath('README.md'), ...pages]) {
    for (const [, link] of prose(page)
      .replace(/`.*?`/g, '')
      .matchAll(/(?:\]\(|src=")(?!https?:)([^)"]+)/g)) {
      const [file, anchor] = link.split('#');
      const target = file ? join(dirname(page), file) : page;
      assert.ok(existsSync(target), `${link} in ${page}`);
      const headings = anchor && [...prose(target).matchAll(/^#+ (.*)/gm)].map(([, heading]) => slug(heading));
      assert.ok(!anchor || headings.includes(anchor), `${link} in ${page}`);
      if (page.endsWith('README.md')) linked.add(target);
    }
  }
  assert.deepEqual(
    pages.filter((page) => !linked.has(page)),
    [],
  );
});
