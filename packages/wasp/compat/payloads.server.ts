type Handler<In, Context, Out> = (args: In, context: Context) => Out

/** Wasp gave `{}` to a handler whose caller sent nothing. */
export function withEmptyArgs<In, Context, Out>(
  handler: Handler<In, Context, Out>,
): Handler<In | void, Context, Out> {
  return (args, context) => handler((args ?? {}) as In, context)
}

/** Wasp did not compare a handler's own type for its context with what it passed. */
export function withOwnContext<In, Out>(
  handler: Handler<In, never, Out>,
): Handler<In, unknown, Out> {
  return handler as Handler<In, unknown, Out>
}

/** Wasp sent results as plain JSON until 0.10, so the pages expect dates as text. */
export function withJsonResult<In, Context, Out>(
  handler: Handler<In, Context, Out>,
): Handler<In, Context, Promise<ReturnType<typeof JSON.parse>>> {
  return async (args, context) => JSON.parse(JSON.stringify((await handler(args, context)) ?? null))
}
