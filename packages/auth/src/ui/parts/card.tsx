import { useId, type ReactNode } from 'react'
import { appearanceStyle, type Appearance } from '../appearance.js'
import { Styles } from '../styles.js'
import type { AuthTexts } from '../texts.js'

/** What every form takes. */
export interface AuthFormProps {
  /** An image's URL, or an element. */
  logo?: ReactNode
  appearance?: Appearance
  texts?: Partial<AuthTexts>
  className?: string
  /** Shown at the foot of the form: the place for links to the other forms. */
  children?: ReactNode
}

interface CardProps {
  of: AuthFormProps
  title: string
  children: ReactNode
}

export function Card({ of: form, title, children }: CardProps): ReactNode {
  const { logo, appearance, className = '', children: footer } = form
  const titleId = useId()
  return (
    <section
      className={`auth-card ${className}`}
      style={appearanceStyle(appearance)}
      aria-labelledby={titleId}
    >
      <Styles />
      {logo && typeof logo === 'string' ? <img className="auth-logo" src={logo} alt="" /> : logo}
      <h1 className="auth-title" id={titleId}>
        {title}
      </h1>
      {children}
      {footer && <div className="auth-note">{footer}</div>}
    </section>
  )
}
