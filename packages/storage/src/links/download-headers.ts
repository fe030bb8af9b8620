/** Types that a browser shows without running anything. SVG is not among them. */
const HARMLESS =
  /^(image\/(png|jpeg|gif|webp|avif)|(audio|video)\/(mp4|mpeg|ogg|wav|webm)|application\/pdf|text\/plain)(;|$)/i
/** `<script>` and `<link>` take these even as attachments, and trust the app's own origin. */
const LOADABLE = /script|css|wasm/i

/** The headers that keep an uploaded file from running as the app. */
export function downloadHeaders(
  type: string,
  name: string,
  inline: boolean,
): { 'content-type': string; 'content-disposition': string } {
  const whole = name.replace(/[/\\\p{Cc}\p{Cs}]/gu, '_')
  const ascii = whole.replace(/[^\w .()-]/g, '_')
  const kind = inline && HARMLESS.test(type) ? 'inline' : 'attachment'
  return {
    'content-type': LOADABLE.test(type) ? 'application/octet-stream' : type,
    'content-disposition': `${kind}; filename="${ascii}"; filename*=UTF-8''${escapeStrictly(whole)}`,
  }
}

/** As `encodeURIComponent`, with the five characters that it spares. */
export function escapeStrictly(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`,
  )
}
