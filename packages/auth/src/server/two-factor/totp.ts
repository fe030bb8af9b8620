// RFC 6238 with the settings that every authenticator app supports: SHA-1, six digits, 30 seconds.
import { createHmac, timingSafeEqual } from 'node:crypto'

const period = 30_000
const alphabet = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'

/** RFC 4648's base32, for a whole number of five-byte groups. */
export function toBase32(bytes: Uint8Array): string {
  const bits = Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('')
  return bits.replaceAll(/.{5}/g, (group) => alphabet[Number.parseInt(group, 2)]!)
}

export function codeAt(secret: Buffer, step: number): string {
  const counter = Buffer.alloc(8)
  counter.writeBigUInt64BE(BigInt(step))
  const mac = createHmac('sha1', secret).update(counter).digest()
  const number = mac.readUInt32BE(mac.at(-1)! & 0x0f) & 0x7f_ff_ff_ff
  return String(number % 1_000_000).padStart(6, '0')
}

/** The time step of a six-digit code. The phone's clock may be one step out, either way. */
export function stepOf(secret: Buffer, code: string, now = Date.now()): number | undefined {
  const current = Math.floor(now / period)
  return [current + 1, current, current - 1].find((step) =>
    timingSafeEqual(Buffer.from(codeAt(secret, step)), Buffer.from(code)),
  )
}

export function totpUri(secret: Buffer, issuer: string, account: string): string {
  // The colon divides the label. Long names would outgrow a QR code that a phone can read.
  const encode = (text: string): string =>
    encodeURIComponent(Array.from(text.replaceAll(':', ' ')).slice(0, 64).join(''))
  return `otpauth://totp/${encode(issuer)}:${encode(account)}?secret=${toBase32(secret)}&issuer=${encode(issuer)}`
}
