import { useQueryClient } from '@app/operations/plugin'
import { useQuery, type UseQueryResult } from '@tanstack/react-query'
import { useId, type ReactNode } from 'react'
import type { AccountInfo } from '../../client-config.js'
import { Failure } from '../parts/messages.js'
import { describeFailure } from '../texts.js'
import type { AccountTexts } from './texts.js'

/** What each section is given. */
export interface SectionProps {
  account: AccountInfo
  texts: AccountTexts
  Heading: 'h2' | 'h3' | 'h4'
}

const rootKey = 'auth/account'

/** In the query cache, which a logout empties. */
export function useAccountData<Data>(
  name: string,
  queryFn: () => Promise<Data>,
): UseQueryResult<Data> {
  const options = {
    queryKey: [rootKey, name],
    queryFn,
    staleTime: 0,
    retry: false,
    placeholderData: undefined,
  }
  return useQuery(options, useQueryClient())
}

/** Gives a function that reloads every section, as one step often changes several. */
export function useReload(): () => Promise<void> {
  const client = useQueryClient()
  return () => client.invalidateQueries({ queryKey: [rootKey] })
}

export function Section({
  of: { Heading },
  title,
  children,
}: {
  of: SectionProps
  title: string
  children: ReactNode
}): ReactNode {
  const id = useId()
  return (
    // It takes the focus when the button that had it is removed with its row.
    <section className="auth-section" aria-labelledby={id} tabIndex={-1} style={{ outline: 0 }}>
      <Heading className="auth-subtitle" id={id}>
        {title}
      </Heading>
      {children}
    </section>
  )
}

export function Rows<Item>({
  query,
  texts,
  children,
}: {
  query: UseQueryResult<Item[]>
  texts: AccountTexts
  children(this: void, item: Item): ReactNode
}): ReactNode {
  if (query.error) return <Failure>{describeFailure(query.error, texts)}</Failure>
  return query.data?.length ? <ul className="auth-list">{query.data.map(children)}</ul> : null
}

export function Row({
  name,
  facts,
  children,
}: {
  name: string
  facts: readonly (string | false | null)[]
  children?: ReactNode
}): ReactNode {
  return (
    <li className="auth-row">
      <div className="auth-about">
        {name}
        <p className="auth-hint">{facts.filter(Boolean).join(' · ')}</p>
      </div>
      {children}
    </li>
  )
}

const takeFocus = (element: HTMLElement | null) => element?.focus()

/** Something that is shown only once. It takes the focus, so that it is read out. */
export function Reveal({ intro, children }: { intro: string; children: ReactNode }): ReactNode {
  return (
    <div
      className="auth-step"
      role="group"
      aria-label={intro}
      tabIndex={-1}
      ref={takeFocus}
      style={{ outline: 0 }}
    >
      <p className="auth-note">{intro}</p>
      {children}
    </div>
  )
}

export function describeUse(texts: AccountTexts, lastUsedAt: Date | null): string {
  return lastUsedAt ? texts.lastUsed(texts.date(lastUsedAt)) : texts.neverUsed
}
