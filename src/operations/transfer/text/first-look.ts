import { UserError } from '../../../base/errors.js';
import { type Element, parseItem } from '../../../protocols/feeds/reading/xml.js';
import type { ArchiveFile } from '../archive/archive.js';
import { Report } from '../report.js';
import { streamText } from './decode.js';
import { splitItems } from './xml-items.js';

function unlessBadInput(error: unknown): void {
  if (!(error instanceof UserError)) throw error;
}

/** The items that hold `mark`, for what the posts need. What is wrong is reported when the file is read for those. */
export async function* itemsWith(mark: RegExp, file: ArchiveFile, encoding?: string): AsyncGenerator<Element> {
  try {
    for await (const { isItem, xml } of splitItems(streamText({ encoding, report: new Report(true) }, file))) {
      try {
        if (isItem && mark.test(xml)) yield parseItem(xml);
      } catch (error) {
        unlessBadInput(error);
      }
    }
  } catch (error) {
    unlessBadInput(error);
  }
}
