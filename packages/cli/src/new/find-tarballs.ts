export { findTarballs } from '../vendor/find-tarballs.js'
