import { createHash } from 'node:crypto'
import { expect, test } from 'vitest'
import { runApp } from '../../../test/run-app.js'
import { definePlugin } from '../../plugin/index.js'

const script = 'console.log("</b>")'

async function policyOf(config: object) {
  const response = await (await runApp(config)).get('/')
  return response.headers.get('content-security-policy')?.split(';')
}

test('the content security policy admits the scripts in head, and what the app adds', async () => {
  const head = [
    '<script async src="https://stats.example.com/a.js"></script>',
    `<script>${script}</script>`,
  ]
  const server = { contentSecurityPolicy: { 'connect-src': ['https://api.example.com'] } }
  const policy = await policyOf({ head, server })
  const hash = createHash('sha256').update(script).digest('base64')
  expect(policy).toContain(
    `script-src 'self' 'wasm-unsafe-eval' https://stats.example.com 'sha256-${hash}'`,
  )
  expect(policy).toContainEqual(expect.stringMatching(/^connect-src 'self' .*api\.example\.com$/))
  expect(policy).not.toContain('upgrade-insecure-requests')
  expect(await policyOf({ server: { contentSecurityPolicy: false } })).toBeUndefined()
})

test("plugins' sources join the app's", async () => {
  const plugins = [
    definePlugin({ name: 'a', contentSecurityPolicy: { 'frame-src': ['https://a.example.com'] } }),
    definePlugin({
      name: 'b',
      contentSecurityPolicy: ({ mode }) => ({ 'frame-src': [`${mode}:`] }),
    }),
  ]
  const server = { contentSecurityPolicy: { 'frame-src': ['https://c.example.com'] } }
  expect(await policyOf({ plugins, server })).toContain(
    "frame-src 'self' https://a.example.com test: https://c.example.com",
  )
})
