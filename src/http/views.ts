import { Eta } from 'eta';
import { packagePath } from '../package.js';

export const HTML = 'text/html; charset=utf-8';

const eta = new Eta({ views: packagePath('views'), cache: true, autoEscape: true });

/** Renders a template in views/, such as `site/note`. `<%= %>` escapes; `<%~ %>` is for markup that we made. */
export function renderView(name: string, data: object): string {
  return eta.render(name, data);
}
