/** Wasp put the caller on the request as well as in the context. */
export function withRequestUser<Handler extends (...args: never[]) => unknown>(
  handler: Handler,
): Handler {
  return ((...args) => {
    const [req, , { user }] = args as unknown as [object, unknown, { user: unknown }]
    Object.assign(req, { user })
    return handler(...args)
  }) as Handler
}
