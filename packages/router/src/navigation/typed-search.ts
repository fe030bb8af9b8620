import { useEffect, useState } from 'react'
import { parsePath, useLocation } from 'react-router-dom'
import { parseFields, searchFields } from '../paths/parse-url.js'
import type { Loaded } from './loaded.js'

// A navigation ends after the event that began it. By then React has put an input's old value back,
// which moves the caret to the end and drops keys that are typed meanwhile. So `useSearch` shows
// the search of such a navigation at once.

const listeners = new Set<(search: string | undefined, arrived: unknown) => void>()

/** Tells `useSearch` of a navigation, if it stays on the page and an input's change began it. */
export function announceTyping(href: string, pathname: string, arrived: unknown): void {
  const next = parsePath(href)
  if (globalThis.event?.type !== 'input' || next.pathname !== pathname) return
  for (const listener of listeners) listener(next.search, arrived)
}

/** The route's search, or the one that is being typed. */
export function useTypedSearch({ search, schema, path }: Loaded): unknown {
  const [typed, setTyped] = useState<{ value: unknown; path: string; hasArrived?: boolean }>()
  const shown = useLocation().search
  // The router changes the address first, and shows the result later, in a transition.
  if (typed?.hasArrived && shown === location.search) setTyped(undefined)
  useEffect(() => {
    const listener = (text: string | undefined, arrived: unknown): void => {
      const result = parseFields(schema, searchFields(new URLSearchParams(text)))
      if ('then' in result || result.issues) return
      const own = { value: result.value, path }
      setTyped(own)
      void Promise.resolve(arrived).then(() =>
        setTyped((latest) => (latest === own ? { ...own, hasArrived: true } : latest)),
      )
    }
    listeners.add(listener)
    return () => void listeners.delete(listener)
  }, [schema, path])
  return typed?.path === path ? typed.value : search
}
