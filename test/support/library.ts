import { cpSync } from 'node:fs'
import { join } from 'node:path'
import type { Browser, BrowserContextOptions } from 'playwright-core'
import { onTestFinished } from 'vitest'
import { freePort } from './http.js'
import { callOperation, createProject } from './project.js'
import { root } from './repo.js'

/** The app of the tests of server rendering. It lives under /lib. */
export async function createLibrary() {
  const project = createProject({
    from: 'test/e2e/fixtures/library',
    files: {
      'src/pages/empty.wasm': '\0asm\x01\0\0\0',
      'node_modules/whereabouts/package.json': '{ "name": "whereabouts", "type": "module" }',
      'node_modules/whereabouts/index.d.ts': 'export function Whereabouts(): string',
      'node_modules/whereabouts/index.js': `import { useLocation } from 'react-router'
        export const Whereabouts = () => useLocation().pathname`,
    },
  })
  const ownRouter = join(project.root, 'node_modules/whereabouts/node_modules/react-router')
  cpSync(join(root, 'node_modules/react-router'), ownRouter, { recursive: true })
  // A font host that is down.
  const font = `@import url('https://127.0.0.1:${await freePort()}/font.css');\n`
  project.edit('src/pages/widgets.css', 'h1', `${font}h1`)
  await project.migrate()
  return project
}

export const saveArticle = (url: string, slug: string, title: string) =>
  callOperation(`${url}/lib`, 'save-article', { slug, title })

/** Opens a page, and notes its calls, errors and warnings. It is closed with the test. */
export async function openPage(browser: Browser, url: string, options?: BrowserContextOptions) {
  const page = await browser.newPage(options)
  onTestFinished(() => page.close())
  const calls: string[] = []
  const complaints: string[] = []
  page.on('request', (request) => {
    const name = /\/(?:operations|auth)\/(.*)/.exec(request.url())?.[1]
    if (name && request.resourceType() === 'fetch') calls.push(`${name} ${request.postData()}`)
  })
  page.on('pageerror', (error) => complaints.push(error.message))
  page.on('console', (message) => {
    const isComplaint = /error|warning/.test(message.type())
    if (isComplaint && !message.text().startsWith('Failed to load resource')) {
      complaints.push(message.text())
    }
  })
  const status = (await page.goto(url))!.status()
  if (options?.javaScriptEnabled !== false) await page.waitForSelector('body[data-ready]')
  const colour = () => page.$eval('h1', (h1) => getComputedStyle(h1).color)
  return { page, status, calls, complaints, colour }
}
