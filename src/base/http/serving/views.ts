import { join } from 'node:path';
import { Eta } from 'eta';
import { packagePath } from '../../package.js';

export const HTML = 'text/html; charset=utf-8';

const VIEWS = packagePath('views');
const eta = new Eta({ views: VIEWS, cache: true, autoEscape: true });

// Eta works out a template's path anew on each use, which costs as much as rendering a small one.
// Templates name each other from the top of views/, so the name alone decides it.
const paths = new Map<string, string>();
eta.resolvePath = (name) => {
  const path = paths.get(name) ?? join(VIEWS, `${name}.eta`);
  paths.set(name, path);
  return path;
};

/** Renders a template in views/, such as `site/note`. `<%= %>` escapes; `<%~ %>` is for markup that we made. */
export function renderView(name: string, data: object): string {
  return eta.render(name, data);
}
