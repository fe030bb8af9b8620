export { createRenderer } from '../render/create-renderer.js'
