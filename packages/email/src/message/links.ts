import type { Message } from '../types.js'

/** A web address in plain text, without the punctuation of the sentence around it. */
export const TEXT_LINK = /(https?:\/\/[^\s\p{Cc}<>"]*[^\s\p{Cc}<>".,;:!?')\]])/gu

const HREF = /\shref\s*=\s*(?:"(https?:[^"\p{Cc}]+)"|'(https?:[^'\p{Cc}]+)')/giu

/** The web addresses in a message, each once. */
export function findLinks({ text = '', html = '' }: Message): string[] {
  const inHtml = [...html.matchAll(HREF)].map(([, double, single]) =>
    (double ?? single!).replace(/&(amp|#x[2-7][\da-f]|#[3-9]\d);/gi, decodeEntity),
  )
  return [...new Set([...(text.match(TEXT_LINK) ?? []), ...inHtml])]
}

/** Template engines escape `&`, and some `=` and `/` too. */
function decodeEntity(_entity: string, name: string): string {
  return name.startsWith('#') ? String.fromCharCode(Number(`0${name.slice(1)}`)) : '&'
}
