// How each server's own client asks for a query, and reads the answer.
import { StandardRPCJsonSerializer, StandardRPCSerializer } from '@orpc/client/standard'
import superjson from 'superjson'

const orpc = new StandardRPCSerializer(new StandardRPCJsonSerializer())
const kebab = (name) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)

export const protocols = {
  /** Ours and Wasp's. Our answers are read by superjson, not by our own decoder. */
  app: {
    encode: (name, args = null) => ({
      path: `/operations/${kebab(name)}`,
      body: superjson.stringify(args),
    }),
    decode: (text) => superjson.deserialize(JSON.parse(text), { inPlace: true }),
  },
  orpc: {
    encode: (name, args) => ({ path: `/${name}`, body: JSON.stringify(orpc.serialize(args)) }),
    decode: (text) => orpc.deserialize(JSON.parse(text)),
  },
  trpc: {
    encode: (name, args) => ({
      path: `/${name}?input=${encodeURIComponent(superjson.stringify(args))}`,
    }),
    decode: (text) => superjson.deserialize(JSON.parse(text).result.data),
  },
  json: {
    encode: (name, args = null) => ({ path: `/${name}`, body: JSON.stringify(args) }),
    decode: (text) =>
      JSON.parse(text, (key, value) => (key.endsWith('At') ? new Date(value) : value)),
  },
}
