import type { RegisteredUser } from './register.js'

// Plain interfaces with two parameters: inferring from them costs the compiler next to nothing.

/** What a direct call needs: the context of any operation, API, job or socket. */
export interface CallerContext {
  readonly user: RegisteredUser | null
  readonly entities: object
}

/** A definition made by `query()`. Server code calls it directly, with its checks. */
export interface Query<In, Out> {
  (args: In, context: CallerContext): Promise<Out>
  readonly kind: 'query'
}

/** A definition made by `action()`. Server code calls it directly, with its checks. */
export interface Action<In, Out> {
  (args: In, context: CallerContext): Promise<Out>
  readonly kind: 'action'
}

/** A definition made by `stream()`. Server code iterates it directly, with its checks. */
export interface Stream<In, Value> {
  (args: In, context: CallerContext): AsyncIterable<Value>
  readonly kind: 'stream'
}

export type Kind = 'query' | 'action' | 'stream'
