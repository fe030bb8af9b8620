// @vitest-environment happy-dom
import { resetSession } from '@app/operations'
import { render } from '@testing-library/react'
import { renderToString } from 'react-dom/server'
import { expect, test, vi } from 'vitest'
import { configureRealtime, useSocket, useSocketListener } from '../index.js'
import { socketOf } from './connection.js'

function Status() {
  useSocketListener('news', () => {})
  return String(useSocket().isConnected)
}

test('only a mounted hook connects, once, and not if autoConnect is false', () => {
  const connect = vi.spyOn(socketOf('/'), 'connect').mockReturnThis()
  expect(renderToString(<Status />)).toBe('false')
  configureRealtime({ autoConnect: false })
  render(<Status />)
  resetSession()
  expect(connect).not.toHaveBeenCalled()

  configureRealtime({ autoConnect: true })
  render(<Status />)
  render(<Status />)
  expect(connect).toHaveBeenCalledOnce()
})
