import { redirect, useLoaderData, useNavigate, useParams, useSearch } from '@app/router'
import { expectTypeOf } from 'vitest'
import type { loadFeed } from '../../test/typed-app/routes.js'

export function useTypedParams() {
  expectTypeOf(useParams('/task/:id')).toEqualTypeOf<{ id: string }>()
  expectTypeOf(useParams('/task/:id/details?')).toEqualTypeOf<{ id: string }>()
  expectTypeOf(useParams('/posts/:page?')).toEqualTypeOf<{ page?: string | undefined }>()
  expectTypeOf(useParams('/files/*')).toEqualTypeOf<{ '*': string }>()
  expectTypeOf(useParams('/order/:id/:tab')).toEqualTypeOf<{ id: number; tab: string }>()
  // @ts-expect-error no such path
  useParams('/nowhere')
}

export function useTypedSearch() {
  expectTypeOf(useSearch('/order/:id/:tab')).toEqualTypeOf<{
    sortBy: 'date' | 'name'
    page?: number | undefined
  }>()
  expectTypeOf(useSearch('/').anything).toEqualTypeOf<string | string[] | undefined>()
}

export function useTypedLoaderData<Stated>(): Stated {
  expectTypeOf(useLoaderData<typeof loadFeed>().count).toEqualTypeOf<number>()
  expectTypeOf(useLoaderData<{ id: number }>()).toEqualTypeOf<{ id: number }>()
  expectTypeOf(useLoaderData()).toBeUnknown()
  const inferred: number = useLoaderData()
  expectTypeOf(inferred).toBeNumber()
  return useLoaderData<Stated>()
}

export function useTypedNavigation() {
  const navigate = useNavigate()
  navigate({ from: '/find', to: '.', search: { q: 'a' } })
  // @ts-expect-error not this route's search
  navigate({ from: '/find', to: '.', search: { query: 'a' } })
  navigate(-1)
  navigate('/')
  navigate('..', { replace: true })
  navigate('/task/:id', { params: { id: 1 } })
  navigate({ to: '/task/:id', params: { id: 1 }, state: 1 })
  // @ts-expect-error missing params
  navigate('/task/:id')
  // @ts-expect-error missing params
  navigate({ to: '/task/:id' })
  // @ts-expect-error no such path
  navigate('/nowhere')

  expectTypeOf(redirect({ to: '/find', search: { q: 'a' } })).toEqualTypeOf<Response>()
  // @ts-expect-error missing search
  redirect('/find')
  // @ts-expect-error no such path
  redirect({ to: '/nowhere' })
}
