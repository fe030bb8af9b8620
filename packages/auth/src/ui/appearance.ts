import type { CSSProperties } from 'react'

type ColorName =
  | 'brand'
  | 'brandAccent'
  | 'submitButtonText'
  | 'background'
  | 'text'
  | 'mutedText'
  | 'border'
  | 'errorBackground'
  | 'errorText'
  | 'successBackground'
  | 'successText'

export interface Appearance {
  /** The default follows the page's CSS `color-scheme`. `system` follows the visitor's setting. */
  colorScheme?: 'light' | 'dark' | 'system'
  /** CSS colours. `light-dark(a, b)` gives one for each scheme. */
  colors?: Partial<Record<ColorName, string>>
  /** A CSS length. */
  radius?: string
  fontFamily?: string
}

/** Each setting becomes a custom property: `brandAccent` is `--auth-brand-accent`. */
export function appearanceStyle({ colorScheme, colors, ...rest }: Appearance = {}): CSSProperties {
  const properties = Object.entries({ ...colors, ...rest }).map(([name, value]) => [
    `--auth-${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`,
    value,
  ])
  return {
    ...Object.fromEntries(properties),
    colorScheme: colorScheme === 'system' ? 'light dark' : colorScheme,
  }
}
