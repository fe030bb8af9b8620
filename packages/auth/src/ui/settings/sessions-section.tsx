import type { ReactNode } from 'react'
import { listSessions, revokeOtherSessions, revokeSession } from '../../client/account.js'
import { describeUse, Row, Rows, Section, useAccountData, type SectionProps } from './parts.js'
import { Step } from './step.js'

// In the order in which to look: Edge also calls itself Chrome, which also calls itself Safari.
const browsers = {
  Edge: /Edg/,
  Opera: /OPR/,
  Firefox: /Firefox|FxiOS/,
  Chrome: /Chrome|CriOS/,
  Safari: /Safari/,
}
const systems = {
  iOS: /iPhone|iPad/,
  Android: /Android/,
  Windows: /Windows/,
  macOS: /Mac OS/,
  ChromeOS: /CrOS/,
  Linux: /Linux/,
}

export function SessionsSection(props: SectionProps): ReactNode {
  const { texts } = props
  const query = useAccountData('sessions', listSessions)
  return (
    <Section of={props} title={texts.sessionsTitle}>
      <Rows query={query} texts={texts}>
        {({ id, isCurrent, userAgent, lastActiveAt }) => {
          const name = texts.device(find(browsers, userAgent), find(systems, userAgent))
          return (
            <Row
              key={id}
              name={name}
              facts={[isCurrent ? texts.thisSession : describeUse(texts, lastActiveAt)]}
            >
              {!isCurrent && (
                <Step
                  texts={texts}
                  label={texts.endSession}
                  subject={name}
                  run={() => revokeSession(id)}
                />
              )}
            </Row>
          )
        }}
      </Rows>
      {query.data && query.data.length > 1 && (
        <div className="auth-row">
          <Step texts={texts} label={texts.endOtherSessions} run={revokeOtherSessions} />
        </div>
      )}
    </Section>
  )
}

function find(patterns: Record<string, RegExp>, userAgent: string | null): string | undefined {
  return Object.keys(patterns).find((name) => patterns[name]!.test(userAgent ?? ''))
}
