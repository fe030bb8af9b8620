import { HttpError } from '@app/operations/server'

export function isPrismaError(error: unknown): boolean {
  return error instanceof Error && error.name.startsWith('PrismaClient')
}

export function prismaErrorToHttpError(error: unknown): HttpError {
  const { name, code } = error as { name?: string; code?: string }
  if (code === 'P2002')
    return new HttpError(422, 'Save failed', { message: 'That is already taken' })
  if (name === 'PrismaClientValidationError') return new HttpError(422, 'Save failed')
  return new HttpError(500)
}
