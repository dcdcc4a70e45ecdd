import { escapeHtml } from '../../../../base/text.js';

/** A part of a public post that Ghost shows to members, or in e-mail, only. */
export const FOR_MEMBERS = /<!--kg-gated-block:begin(?![^<>]*nonMember:true)[\s\S]*?(<!--kg-gated-block:end-->|$)/g;

/** Ghost's cards hold the controls of players and forms, which need its scripts. Their file or link is what counts. */
export async function withoutCards(html: string): Promise<string> {
  if (!/kg-(bookmark|video|audio|file|signup)-card/.test(html)) return html;
  const { load } = await import('cheerio/slim');
  const $ = load(html);
  for (const element of $('.kg-bookmark-card, .kg-file-card, .kg-video-card, .kg-audio-card, .kg-signup-card')) {
    const card = $(element);
    const title = escapeHtml(
      card.find('.kg-bookmark-title, .kg-file-card-title, .kg-audio-title').first().text().trim(),
    );
    const caption = card.find('figcaption').first().html();
    const kind = card.is('.kg-video-card') ? 'video' : card.is('.kg-audio-card') ? 'audio' : undefined;
    const url = escapeHtml((kind ? card.find(kind).attr('src') : card.find('a').attr('href')) ?? '');
    const shown = kind ? `<${kind} src="${url}" controls></${kind}>` : `<a href="${url}">${title || url}</a>`;
    const words = caption ?? (kind && title);
    card.replaceWith(
      card.is('.kg-signup-card') ? '' : `<figure>${shown}${words ? `<figcaption>${words}</figcaption>` : ''}</figure>`,
    );
  }
  return $.html();
}
