export { readPackageJson, writePackageJson } from '../vendor/manifest.js'
