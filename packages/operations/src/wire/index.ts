export { deserialize } from './deserialize.js'
export type { WireOptions } from './format.js'
export { serialize } from './serialize.js'
