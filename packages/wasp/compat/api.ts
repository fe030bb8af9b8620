import axios from 'axios'

/** Calls the app's own APIs. The session travels in its cookie. */
export const api = axios.create({ baseURL: import.meta.env.BASE_URL })

/** Throws the server's message in place of axios's. */
export function handleApiError(error: unknown): never {
  if (!axios.isAxiosError<{ message?: string; data?: unknown }>(error) || !error.response)
    throw error
  const { status, data } = error.response
  throw Object.assign(new Error(data?.message ?? error.message), {
    statusCode: status,
    data: data?.data,
  })
}
