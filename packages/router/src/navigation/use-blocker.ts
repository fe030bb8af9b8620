import * as base from 'react-router-dom'

/**
 * Holds a navigation until you call `proceed()` or `reset()`. While `shouldBlock` is `true`, the
 * browser also asks before the tab is closed or reloaded.
 *
 * @example
 * const blocker = useBlocker(isDirty)
 * if (blocker.state === 'blocked') return <button onClick={blocker.proceed}>Leave</button>
 */
export function useBlocker(shouldBlock: boolean | base.BlockerFunction): base.Blocker {
  base.useBeforeUnload((event) => {
    if (shouldBlock === true) event.preventDefault()
  })
  return base.useBlocker(shouldBlock)
}
