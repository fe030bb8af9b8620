import { chromium } from 'playwright-core'
import { locateBrowser } from './locate-browser.js'

const args = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-sync',
]

export async function launchBrowser() {
  return chromium.launch({ ...(await locateBrowser()), args })
}
