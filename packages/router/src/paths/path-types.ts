import type { StandardSchemaV1 } from '@standard-schema/spec'

/** A URL made by a route's `build`. Links and `navigate` take it as it is. */
export type Href = string & { readonly '~href': true }

/** `/task/:id/details?` gives `/task/:id/details` and `/task/:id`. */
export type ConcretePath<Path extends string> = Path extends `${string}?${string}`
  ? OrRoot<Expand<Path>>
  : Path

type OrRoot<Path> = Path extends '' ? '/' : Path

type Expand<Path> = Path extends `/${infer Segment}/${infer Rest}`
  ? `${ExpandSegment<Segment>}${Expand<`/${Rest}`>}`
  : Path extends `/${infer Segment}`
    ? ExpandSegment<Segment>
    : never

type ExpandSegment<Segment extends string> = Segment extends `:${string}`
  ? `/${Segment}`
  : Segment extends `${infer Name}?`
    ? `/${Name}` | ''
    : `/${Segment}`

/** Each param as the path writes it: `id`, `tab?`, `name.json`, `*`. */
type Tokens<Path> = Path extends `${string}/:${infer Rest}`
  ? Rest extends `${infer Token}/${infer Tail}`
    ? Token | Tokens<`/${Tail}`>
    : Rest
  : Path extends `${string}/*`
    ? '*'
    : never

type RequiredName<Token> = Token extends `${string}?`
  ? never
  : Token extends `${infer Name}.${string}`
    ? Name
    : Token

type OptionalName<Token> = Token extends `${infer Name}?` ? Name : never

type Flat<T> = { [Key in keyof T]: T[Key] } & {}

type PathParams<Path, Value> = Flat<
  { [Name in RequiredName<Tokens<Path>> & string]: Value } & {
    [Name in OptionalName<Tokens<Path>>]?: Value | undefined
  }
>

/** A coercing schema takes `unknown`, which would check nothing, so there its output stands in. */
type Writable<Schema extends StandardSchemaV1> = WritableFields<
  StandardSchemaV1.InferInput<Schema>,
  StandardSchemaV1.InferOutput<Schema>
>

type WritableFields<In, Out> = {
  [Key in keyof In]: unknown extends In[Key] ? Out[Key & keyof Out] : In[Key]
}

type ParamsInput<Path, Schema> = [Schema] extends [StandardSchemaV1]
  ? Narrowed<PathParams<Path, string | number>, Writable<Schema>>
  : PathParams<Path, string | number>

type Narrowed<Params, Fields> = {
  [Name in keyof Params]: Name extends keyof Fields ? NonNullable<Fields[Name]> : Params[Name]
}

type SearchValue = string | number | bigint | boolean | Date | null | undefined

/** Whatever `URLSearchParams` takes. An object may also hold numbers, booleans, dates and lists. */
export type Search =
  | string
  | URLSearchParams
  | Iterable<readonly string[]>
  | Readonly<Record<string, SearchValue | readonly SearchValue[]>>

type ParamsArg<Path, Schema> = [Tokens<Path>] extends [never]
  ? { params?: Record<string, never> }
  : [RequiredName<Tokens<Path>>] extends [never]
    ? { params?: ParamsInput<Path, Schema> }
    : { params: ParamsInput<Path, Schema> }

type SearchArg<Schema> = [Schema] extends [StandardSchemaV1]
  ? {} extends Writable<Schema>
    ? { search?: Writable<Schema> }
    : { search: Writable<Schema> }
  : { search?: Search }

/** What turns a path into a URL. */
export type UrlParts<Path, ParamsSchema, SearchSchema> = ParamsArg<Path, ParamsSchema> &
  SearchArg<SearchSchema> & { hash?: string }

/** One argument, which may be left out when it requires nothing. */
export type OptionalIfEmpty<Options> = {} extends Options ? [options?: Options] : [options: Options]

export type ParsedParams<Path, Schema> = Schema extends StandardSchemaV1
  ? Overlaid<PathParams<Path, string>, StandardSchemaV1.InferOutput<Schema>>
  : PathParams<Path, string>

type Overlaid<Base, Top> = Flat<Omit<Base, keyof Top> & Top>

export type ParsedSearch<Schema> = Schema extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<Schema>
  : Record<string, string | string[] | undefined>
