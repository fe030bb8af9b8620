export type { AppInfo, BuildManifest, ClientParts, Pages } from '../boot/contract.js'
