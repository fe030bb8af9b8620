import type { Context, EntityName } from '@app/operations/server'
import type { Target, To } from '@app/router'
import type { Request, Response } from 'express'

/** An API's handler, with express's type parameters. */
export type ApiHandler<
  Entities extends EntityName,
  Params = Record<string, string>,
  ResponseBody = Request['body'],
  RequestBody = Request['body'],
  Query = Request['query'],
  Locals extends object = Response['locals'],
> = (
  req: Request<Params, ResponseBody, RequestBody, Query, Locals>,
  res: Response<ResponseBody, Locals>,
  context: Context<Entities>,
) => unknown

/** Where a `Link` may lead. */
export type Routes = Target<To>
