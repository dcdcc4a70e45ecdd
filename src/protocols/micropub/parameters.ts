import type { FastifyRequest } from 'fastify';
import { InvalidInput } from '../../base/errors.js';
import type { Properties, ValueObject } from '../../core/notes/properties.js';
import { groupFields } from './brackets.js';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from './limits.js';
import { parseUrlencoded } from './urlencoded.js';

/** The query string, read as a form is. */
export function queryOf({ url }: FastifyRequest): Properties {
  return groupFields(parseUrlencoded(Buffer.from(url.replace(/^[^?]*\??/, ''), 'latin1')));
}

/** A parameter that can have one value only. Empty if it is absent. */
export function single(parameters: ValueObject, name: string): string {
  const given = [parameters[name] ?? []].flat().filter((value) => value !== '' && value !== null);
  const [value = '', ...others] = new Set(given);
  if (typeof value === 'object' || others.length > 0)
    throw new InvalidInput(name, `"${name}" must be one piece of text.`);
  return String(value).trim();
}

export function oneOf<Word extends string>(
  parameters: ValueObject,
  name: string,
  words: readonly Word[],
): Word | undefined {
  const given = single(parameters, name).toLowerCase();
  const word = words.find((candidate) => candidate === given);
  if (given && !word) throw new InvalidInput(name, `"${name}" must be one of: ${words.join(', ')}.`);
  return word;
}

export function wholeNumber(parameters: ValueObject, name: string, least: number): number | undefined {
  const given = single(parameters, name);
  if (!given) return undefined;
  if (/^\d{1,15}$/.test(given) && Number(given) >= least) return Number(given);
  throw new InvalidInput(name, `"${name}" must be a whole number from ${least} up.`);
}

export function pageOf(parameters: ValueObject): { limit: number; offset: number } {
  return {
    limit: Math.min(wholeNumber(parameters, 'limit', 1) ?? DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE),
    offset: wholeNumber(parameters, 'offset', 0) ?? 0,
  };
}
