import { Link, useParams } from '@app/router'
import { expectTypeOf } from 'vitest'

// With no routes registered, any path is accepted, and its params are still checked.
export function Unregistered() {
  expectTypeOf(useParams('/a/:b')).toEqualTypeOf<{ b: string }>()
  return (
    <>
      <Link to="/anything" />
      <Link to="/a/:b" params={{ b: 1 }} />
      {/* @ts-expect-error missing params */}
      <Link to="/a/:b" />
    </>
  )
}
